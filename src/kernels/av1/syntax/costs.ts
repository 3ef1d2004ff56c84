// What a symbol costs by its distribution.
import { CERTAIN, shareOf } from './cdfs';

const SHARE_SHIFT = 6;
const SHARE_STEPS = CERTAIN >> SHARE_SHIFT;
const BITS = memory.data(4 * (SHARE_STEPS + 1), 16);
for (let step = 0; step <= SHARE_STEPS; step++)
  store<f32>(BITS + 4 * <usize>step, -Mathf.log2(min<f32>(1, (<f32>step + 0.5) / <f32>SHARE_STEPS)));

// @inline
export function bitsOf(cdf: usize, symbol: i32): f32 {
  return load<f32>(BITS + 4 * <usize>(shareOf(cdf, symbol) >> SHARE_SHIFT));
}
