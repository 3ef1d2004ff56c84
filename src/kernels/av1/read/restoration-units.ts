// The parameters of loop restoration. A plane has them for four rows of units, and wraps round.
import { Plane } from './frame';

/** In the order of `restoration_type`. Only a plane can be switchable. */
export const UNRESTORED = 0;
export const WIENER = 1;
export const SELF_GUIDED = 2;
export const SWITCHABLE = 3;

/** Where a unit's bytes are. The taps are the outer three of the vertical filter, and then of the horizontal one. */
export const TYPE: usize = 0;
export const SET: usize = 1;
export const TAPS: usize = 2;
export const WEIGHTS: usize = 8;
export const UNIT_BYTES: usize = 16;

/** The eps of Sgr_Params, for the radii 2 and 1. It is 0 where a set has no such filter. */
// prettier-ignore
const NOISES = memory.data<u8>([
  12, 4, 15, 6, 18, 8, 21, 9, 24, 10, 29, 11, 36, 12, 45, 13, 56, 14, 68, 15, 0, 5, 0, 8, 0, 11, 0, 14, 30, 0, 75, 0,
]);

// @inline
export function noiseOf(set: i32, pass: i32): i32 {
  return load<u8>(NOISES + <usize>(2 * set + pass));
}

// @inline
export function unitAt(plane: Plane, column: i32, row: i32): usize {
  return plane.units + <usize>((row & 3) * plane.unitColumns + column) * UNIT_BYTES;
}
