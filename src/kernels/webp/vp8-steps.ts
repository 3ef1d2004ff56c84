// The steps by which VP8 multiplies coefficients, from a quantiser index that already has its delta.
import { AC_STEPS, DC_STEPS, MAX_QUANTISER } from './vp8-tables';

// @inline
function stepIn(table: usize, index: i32): i32 {
  return load<u16>(table + 2 * min(max(index, 0), MAX_QUANTISER));
}

export function lumaDcStep(index: i32): i32 {
  return stepIn(DC_STEPS, index);
}

/** For luma and for chroma. */
export function acStep(index: i32): i32 {
  return stepIn(AC_STEPS, index);
}

export function y2DcStep(index: i32): i32 {
  return 2 * stepIn(DC_STEPS, index);
}

export function y2AcStep(index: i32): i32 {
  return max((stepIn(AC_STEPS, index) * 155) / 100, 8);
}

export function chromaDcStep(index: i32): i32 {
  return min(stepIn(DC_STEPS, index), 132);
}
