// Guesses the bits that residuals take, before there is a code for them. The unit is a sixteenth of a bit.

/** 16 log2(1 + size), for sizes up to 15 and then for each eight of them. */
export const SMALL_COSTS = memory.data<u8>(
  [0, 16, 25, 32, 37, 41, 45, 48, 51, 53, 55, 57, 59, 61, 63, 64],
  16,
);
export const LARGE_COSTS = memory.data<u8>(
  [0, 0, 70, 77, 83, 88, 91, 95, 98, 100, 102, 104, 106, 108, 110, 112],
  16,
);

/** The cost of each of four pixels. `small` and `large` hold the two tables. */
// @inline
export function costsOf(residuals: v128, small: v128, large: v128): v128 {
  const sizes = i8x16.abs(residuals);
  // A size of 128 is beyond both tables, so it is taken for 127.
  const eights = i8x16.shr_u(i8x16.add(sizes, i8x16.shr_s(sizes, 7)), 3);
  const costs = i8x16.max_u(i8x16.swizzle(small, sizes), i8x16.swizzle(large, eights));
  return i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(costs));
}

// @inline
export function sumOfLanes(lanes: v128): u32 {
  const halves = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** Whether each of four pixels equals its neighbours to the left and in the row above. */
// @inline
export function isFlat(at: usize, above: usize): bool {
  const pixels = v128.load(at);
  const across = v128.or(v128.xor(pixels, v128.load(at - 4)), v128.xor(pixels, v128.load(above - 4)));
  return !v128.any_true(
    v128.or(across, v128.or(v128.xor(pixels, v128.load(above)), v128.xor(pixels, v128.load(above, 4)))),
  );
}
