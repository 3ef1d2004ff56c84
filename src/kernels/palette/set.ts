// Finds the colours of RGBA pixels, where they are few.
//
// A set has 1024 slots of a pixel and its index plus one; 0 there marks a free slot. With `hidden`, colours
// under clear alpha count as they are.

export const GOLDEN_RATIO: u32 = 0x9e3779b1;
const SET_BITS = 10;

/** With `binary`, alpha is rounded to all or nothing. Every invisible pixel becomes 0. */
// @inline
export function visible(pixel: u32, binary: bool): u32 {
  if (binary) return pixel >> 31 ? pixel | 0xff000000 : 0;
  return pixel >> 24 ? pixel : 0;
}

// @inline
function slotInSet(set: usize, pixel: u32): usize {
  let slot = (pixel * GOLDEN_RATIO) >> (32 - SET_BITS);
  while (load<u32>(set + slot * 8, 4) && load<u32>(set + slot * 8) != pixel) {
    slot = (slot + 1) & ((1 << SET_BITS) - 1);
  }
  return set + slot * 8;
}

/** Whether the four pixels at `at` are all `pixel`. */
// @inline
function areAll(at: usize, pixel: u32): bool {
  return !v128.any_true(v128.xor(v128.load(at), i32x4.splat(pixel)));
}

/** Adds a row's colours to a set of `count`, and gives the new count. Stops once that is over `limit`. */
export function collectColours(
  from: usize,
  width: usize,
  binary: bool,
  hidden: bool,
  set: usize,
  count: i32,
  limit: i32,
): i32 {
  let previous = ~load<u32>(from);
  for (const end = from + width * 4; from < end && count <= limit; from += 4) {
    if (load<u32>(from) == previous) {
      while (from + 16 < end && areAll(from + 4, previous)) from += 16;
      continue;
    }
    previous = load<u32>(from);
    const pixel = hidden ? previous : visible(previous, binary);
    const slot = slotInSet(set, pixel);
    if (load<u32>(slot, 4)) continue;
    store<u32>(slot, pixel);
    store<u32>(slot, ++count, 4);
  }
  return count;
}

export function indexExactly(
  from: usize,
  width: usize,
  binary: bool,
  hidden: bool,
  set: usize,
  to: usize,
): void {
  for (const end = to + width; to < end; to++, from += 4) {
    const pixel = load<u32>(from);
    const index = load<u32>(slotInSet(set, hidden ? pixel : visible(pixel, binary)), 4) - 1;
    store<u8>(to, index);
    for (; to + 4 < end && areAll(from + 4, pixel); to += 4, from += 16)
      store<u32>(to, index * 0x01010101, 1);
  }
}
