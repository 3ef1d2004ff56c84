// VP8's intra prediction, from pixels that the loop filter has not touched.
//
// A subblock is one vector, row after row. It is predicted from an edge, a vector whose lanes are:
//   0-4    the column to the left from the bottom up, with the lowest pixel twice
//   5      the corner
//   6-14   the four pixels above and the four after them, with the last twice
// Above the picture every pixel is 127, the corner too. To the left of it, every other is 129.
import { ZERO } from '../simd/lanes';
import { B_DC_PRED, B_TM_PRED, B_VE_PRED, DC_PRED, H_PRED, V_PRED } from './vp8-tables';

export const ABOVE_PICTURE: u8 = 127;
export const LEFT_OF_PICTURE: u8 = 129;

/** Added to a lane of the edge, for the mean of it and the next. A lane alone is smoothed with both neighbours. */
const H: u8 = 16;

/** Where each pixel comes from, for the modes from B_VE_PRED on. */
// prettier-ignore
const DIRECTIONS = memory.data<u8>([
  6, 7, 8, 9,                    6, 7, 8, 9,             6, 7, 8, 9,                6, 7, 8, 9,
  4, 4, 4, 4,                    3, 3, 3, 3,             2, 2, 2, 2,                1, 1, 1, 1,
  7, 8, 9, 10,                   8, 9, 10, 11,           9, 10, 11, 12,             10, 11, 12, 13,
  5, 6, 7, 8,                    4, 5, 6, 7,             3, 4, 5, 6,                2, 3, 4, 5,
  H + 5, H + 6, H + 7, H + 8,    5, 6, 7, 8,             4, H + 5, H + 6, H + 7,    3, 5, 6, 7,
  H + 6, H + 7, H + 8, H + 9,    7, 8, 9, 10,            H + 7, H + 8, H + 9, 11,   8, 9, 10, 12,
  H + 4, 5, 6, 7,                H + 3, 4, H + 4, 5,     H + 2, 3, H + 3, 4,        H + 1, 2, H + 2, 3,
  H + 3, 3, H + 2, 2,            H + 2, 2, H + 1, 1,     H + 1, 1, H, H,            H, H, H, H,
], 16);

const LEFT_LANES = memory.data<u8>([4, 4, 4, 4, 3, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1], 16);
const ABOVE_LANES = memory.data<u8>([6, 7, 8, 9, 6, 7, 8, 9, 6, 7, 8, 9, 6, 7, 8, 9], 16);
const CORNER_LANES = memory.data<u8>([5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5], 16);
// prettier-ignore
const SIDE_LANES = memory.data<u8>([1, ZERO, 2, ZERO, 3, ZERO, 4, ZERO, 6, ZERO, 7, ZERO, 8, ZERO, 9, ZERO], 16);
// prettier-ignore
const EDGE_FROM_LEFT = memory.data<u8>([
  15, 15, 11, 7, 3, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO,
], 16);
// prettier-ignore
const EDGE_FROM_ABOVE = memory.data<u8>([ZERO, ZERO, ZERO, ZERO, ZERO, 8, 0, 1, 2, 3, 4, 5, 6, 7, 7, ZERO], 16);

/** The edge of the subblock after `left`. The addresses are of four pixels each, and the corner precedes `above`. */
// @inline
export function edgeOf(left: v128, above: usize, aboveRight: usize): v128 {
  const upper = v128.load8_lane(above - 1, v128.load32_lane(aboveRight, v128.load32_zero(above), 1), 8);
  return v128.or(
    i8x16.swizzle(left, v128.load(EDGE_FROM_LEFT)),
    i8x16.swizzle(upper, v128.load(EDGE_FROM_ABOVE)),
  );
}

/** `left + above - corner`, clamped. */
// @inline
function trueMotion(left: v128, above: v128, corner: v128): v128 {
  return i8x16.sub_sat_u(
    i8x16.add_sat_u(left, i8x16.sub_sat_u(above, corner)),
    i8x16.sub_sat_u(corner, above),
  );
}

/** The sum of eight 16-bit lanes, which must be below 65536. */
// @inline
function sumOf(lanes: v128): u32 {
  const four = <u64>i64x2.extract_lane(lanes, 0) + <u64>i64x2.extract_lane(lanes, 1);
  return <u32>((four * 0x0001000100010001) >> 48);
}

// @inline
export function predictSubblock(edge: v128, mode: u32): v128 {
  if (mode == B_DC_PRED)
    return i8x16.splat(<i8>((sumOf(i8x16.swizzle(edge, v128.load(SIDE_LANES))) + 4) >> 3));
  if (mode == B_TM_PRED) {
    return trueMotion(
      i8x16.swizzle(edge, v128.load(LEFT_LANES)),
      i8x16.swizzle(edge, v128.load(ABOVE_LANES)),
      i8x16.swizzle(edge, v128.load(CORNER_LANES)),
    );
  }
  const before = i8x16.shuffle(edge, edge, 15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
  const after = i8x16.shuffle(edge, edge, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0);
  // The instruction rounds up, so the mean of the outer two is taken of their complements.
  const smoothed = i8x16.avgr_u(edge, v128.not(i8x16.avgr_u(v128.not(before), v128.not(after))));
  const lanes = v128.load(DIRECTIONS + 16 * (mode - B_VE_PRED));
  return v128.or(
    i8x16.swizzle(smoothed, lanes),
    i8x16.swizzle(i8x16.avgr_u(edge, after), i8x16.sub(lanes, i8x16.splat(H))),
  );
}

// @inline
function storeRow(to: usize, size: usize, pixels: v128): void {
  if (size == 16) v128.store(to, pixels);
  else v128.store64_lane(to, pixels, 0);
}

/**
 * Fills a square of a constant `size`, 16 or 8, in a mode other than B_PRED. The column to its left lies just
 * before it, and the corner just before `above`. Only DC_PRED cares whether they are inside the picture.
 */
// @inline
export function predictSquare(
  mode: u32,
  size: usize,
  above: usize,
  hasAbove: bool,
  hasLeft: bool,
  to: usize,
  stride: usize,
): void {
  const end = to + size * stride;
  let pixels = size == 16 ? v128.load(above) : v128.load64_zero(above);
  if (mode == DC_PRED) {
    let sum = hasAbove ? sumOf(i16x8.extadd_pairwise_i8x16_u(pixels)) : 0;
    if (hasLeft) for (let at = to - 1; at < end - 1; at += stride) sum += load<u8>(at);
    const shift = <u32>ctz(size) + <u32>(hasAbove && hasLeft);
    pixels = i8x16.splat(<i8>(hasAbove || hasLeft ? (sum + (1 << (shift - 1))) >> shift : 128));
  }
  if (mode == DC_PRED || mode == V_PRED) {
    for (; to < end; to += stride) storeRow(to, size, pixels);
  } else if (mode == H_PRED) {
    for (; to < end; to += stride) storeRow(to, size, v128.load8_splat(to - 1));
  } else {
    const corner = v128.load8_splat(above - 1);
    for (; to < end; to += stride) storeRow(to, size, trueMotion(v128.load8_splat(to - 1), pixels, corner));
  }
}
