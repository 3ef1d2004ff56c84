// A predictor is a mode together with its angle. The first `DIRECTIONS` go round half a circle in order,
// from 36 to 212 degrees, seven to each directional mode.
import { isLarge, Shape } from '../shapes';
import { ADST_ADST, ADST_DCT, DCT_ADST, DCT_DCT } from '../transform/types';

export const DIRECTIONS = 56;
export const DELTAS = 7;
/** Of a mode's seven directions, the one that it is named after. */
export const NOMINAL = 3;
export const VERTICAL = 2 * DELTAS + NOMINAL;
export const HORIZONTAL = 6 * DELTAS + NOMINAL;

export const DC = 56;
export const SMOOTH = 57;
export const SMOOTH_VERTICAL = 58;
export const SMOOTH_HORIZONTAL = 59;
export const PAETH = 60;
export const FROM_LUMA = 61;
/** From here on they are DC prediction, as far as the mode goes. */
export const PALETTE = 62;
/** Of a block that the frame already has. */
export const COPY = 63;
/** The first of the modes of recursive prediction. */
export const RECURSIVE = 64;
export const RECURSIVE_MODES = 5;

export const DIRECTIONAL_MODES = memory.data<u8>([3, 8, 1, 5, 4, 6, 2, 7]);
const NOMINAL_ANGLES = memory.data<u8>([45, 67, 90, 113, 135, 157, 180, 203]);
const OTHER_MODES = memory.data<u8>([0, 9, 10, 11, 12, 13, 0, 0, 0, 0, 0, 0, 0]);
/** Filter_Intra_Mode_To_Intra_Dir. */
const RECURSIVE_LIKE = memory.data<u8>([0, 1, 2, 6, 0]);

/** Mode_To_Txfm. */
// prettier-ignore
const USUAL_TYPES = memory.data<i32>([
  DCT_DCT, ADST_DCT, DCT_ADST, DCT_DCT, ADST_ADST, ADST_DCT, DCT_ADST,
  DCT_ADST, ADST_DCT, ADST_ADST, ADST_DCT, DCT_ADST, ADST_ADST, DCT_DCT,
]);

/** The mode's number in the specification. */
// @inline
export function modeOf(predictor: i32): i32 {
  return predictor < DIRECTIONS
    ? load<u8>(DIRECTIONAL_MODES + <usize>predictor / DELTAS)
    : load<u8>(OTHER_MODES + <usize>(predictor - DIRECTIONS));
}

/** The mode that a predictor counts as in the choice of a transform. */
// @inline
export function likenessOf(predictor: i32): i32 {
  return predictor < RECURSIVE
    ? modeOf(predictor)
    : load<u8>(RECURSIVE_LIKE + <usize>(predictor - RECURSIVE));
}

// @inline
export function angleOf(direction: i32): i32 {
  return <i32>load<u8>(NOMINAL_ANGLES + <usize>direction / DELTAS) + 3 * ((direction % DELTAS) - NOMINAL);
}

/** The nearest predictor that a block under 8x8 may have. */
// @inline
export function nominalOf(predictor: i32): i32 {
  return predictor < DIRECTIONS ? predictor - (predictor % DELTAS) + NOMINAL : predictor;
}

// @inline
export function turned(direction: i32, steps: i32): i32 {
  return (direction + steps + DIRECTIONS) % DIRECTIONS;
}

// @inline
export function isSmoothMode(mode: i32): bool {
  return <u32>(mode - modeOf(SMOOTH)) < 3;
}

/** The transform that chroma must have after this predictor, and that most often suits luma. */
// @inline
export function usualTypeOf(predictor: i32, shape: Shape): i32 {
  return isLarge(shape) ? DCT_DCT : load<i32>(USUAL_TYPES + 4 * <usize>likenessOf(predictor));
}
