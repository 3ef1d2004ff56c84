// The 32-bit fields that the reading kernels share with formats/webp/read/window.ts, which describes them.

export const ORIGIN = 0;
export const POSITION = 4;
export const LIMIT = 8;

/** Whether the window must be filled before more is read. */
// @inline
export function starved(window: usize): bool {
  return load<i32>(window, POSITION) > load<i32>(window, LIMIT);
}
