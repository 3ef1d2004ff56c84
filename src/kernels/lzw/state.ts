// LZW as GIF and TIFF use it. Both directions can stop and go on, so their state is in memory:
// 32-bit fields, and then the table at `TABLE`.

export const MAX_WIDTH = 12;
export const MAX_CODES = 1 << MAX_WIDTH;
export const NO_CODE = -1;

/** Decoding: the address of the next input byte. */
export const INPUT = 0;
/** Decoding: 0, `ENDED` or `INVALID`. */
export const STATUS = 4;
export const ROOT_BITS = 8;
export const WIDTH = 12;
export const NEXT_CODE = 16;
export const PREVIOUS = 20;
export const BITS = 24;
export const BIT_COUNT = 28;
export const TABLE = 64;

export function restart(state: usize, rootBits: i32): void {
  memory.fill(state, 0, TABLE);
  store<i32>(state, rootBits, ROOT_BITS);
  store<i32>(state, rootBits + 1, WIDTH);
  store<i32>(state, (1 << rootBits) + 2, NEXT_CODE);
  store<i32>(state, NO_CODE, PREVIOUS);
}
