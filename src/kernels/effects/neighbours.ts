import { alphaLanes, alphaSpread } from '../simd/float-pixel';

/** The address of a line, and the float that weighs it. */
const TAP_BYTES = 8;

/** Results stay small enough to be rounded to bytes. */
const LIMIT: f32 = 1000;

/**
 * Sums lines of floats with straight alpha, which are the neighbours of `centre`. A neighbour counts as laid
 * over the centre's colour, so hidden colour has no weight whatever the weights' sum. Alpha is the centre's.
 */
export function weighNeighbours(
  centre: usize,
  width: usize,
  channels: usize,
  taps: usize,
  tapCount: usize,
  offset: f32,
  to: usize,
): void {
  const hasAlpha = channels % 2 == 0;
  const spread = alphaSpread(channels);
  const alpha = alphaLanes(channels);
  const end = taps + tapCount * TAP_BYTES;
  const limit = f32x4.splat(LIMIT);
  for (let x: usize = 0; x < width * channels * 4; x += 16) {
    const own = v128.load(centre + x);
    let sum = f32x4.splat(offset);
    for (let tap = taps; tap < end; tap += TAP_BYTES) {
      let value = v128.load(load<usize>(tap) + x);
      if (hasAlpha) value = f32x4.add(own, f32x4.mul(f32x4.sub(value, own), i8x16.swizzle(value, spread)));
      sum = f32x4.add(sum, f32x4.mul(value, v128.load32_splat(tap, 4)));
    }
    v128.store(to + x, v128.bitselect(own, f32x4.pmin(f32x4.pmax(sum, f32x4.neg(limit)), limit), alpha));
  }
}
