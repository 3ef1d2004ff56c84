import { zipLow16 } from '../simd/lanes';

/** Samples of any depth are brought to this many bits, and sums carry this many fraction bits. */
const SAMPLE_BITS = 14;
const FRACTION_BITS = 5;

// @inline
function loadSamples(row: usize, x: usize, words: bool): v128 {
  return words ? v128.load(row + 2 * x) : v128.load8x8_u(row + x);
}

/** For `q15mulr`, of a sample that has been shifted up by `shift`. */
function factorOf(weight: f32, shift: i32): v128 {
  return i16x8.splat(<i16>nearest(weight * <f32>(1 << (15 + FRACTION_BITS - shift))));
}

/**
 * A row of bytes that is a weighted sum of three rows of levels. With `doubled`, each sample of the second and the
 * third counts for two. `weights` is three floats, each under 2 for 8 bits, and an offset.
 */
export function blendPlanes(
  first: usize,
  second: usize,
  third: usize,
  words: bool,
  bitDepth: i32,
  doubled: bool,
  width: usize,
  weights: usize,
  to: usize,
): void {
  const shift = SAMPLE_BITS - bitDepth;
  const forFirst = factorOf(load<f32>(weights), shift);
  const forSecond = factorOf(load<f32>(weights, 4), shift);
  const forThird = factorOf(load<f32>(weights, 8), shift);
  const offset = i16x8.splat(<i16>nearest((load<f32>(weights, 12) + 0.5) * <f32>(1 << FRACTION_BITS)));
  for (let x: usize = 0; x < width; x += 8) {
    const at = doubled ? x >> 1 : x;
    let rest = i16x8.add(
      i16x8.q15mulr_sat_s(i16x8.shl(loadSamples(second, at, words), shift), forSecond),
      i16x8.q15mulr_sat_s(i16x8.shl(loadSamples(third, at, words), shift), forThird),
    );
    if (doubled) rest = zipLow16(rest, rest);
    const own = i16x8.q15mulr_sat_s(i16x8.shl(loadSamples(first, x, words), shift), forFirst);
    const levels = i16x8.shr_s(i16x8.add(i16x8.add(own, rest), offset), FRACTION_BITS);
    v128.store64_lane(to + x, i8x16.narrow_i16x8_u(levels, levels), 0);
  }
}
