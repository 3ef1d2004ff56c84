// A frame's grain: a `Grain` and a `PlaneGrain` for each plane, of 32-bit fields as formats/avif/read/av1/grain.ts
// writes them. After those come each plane's template and scaling.

export class Grain {
  bitDepth: i32;
  /** Of luma. */
  width: i32;
  seed: i32;
  lag: i32;
  regressionShift: i32;
  noiseShift: i32;
  scalingShift: i32;
  overlaps: i32;
}

export class PlaneGrain {
  shiftX: i32;
  shiftY: i32;
  /** The range of the result. */
  least: i32;
  most: i32;
  /** The scaling is looked up by a sum of luma and the sample itself, in 64ths, and an offset. */
  lumaWeight: i32;
  ownWeight: i32;
  offset: i32;
  /** The plane has grain unless this is negative. */
  pointCount: i32;
}

/** After a plane's fields: a level and its scaling for each point, and the coefficients of the regression. */
export const POINTS = offsetof<PlaneGrain>();
export const COEFFICIENTS = POINTS + 4 * 2 * 14;
const PLANE_BYTES = COEFFICIENTS + 4 * 25;

/** A template is 16-bit noise. */
export const TEMPLATE_ROW: usize = 2 * 82;
const TEMPLATE_BYTES: usize = 74 * TEMPLATE_ROW;
/** A scaling is a byte for each level. */
const TABLES_BYTES = TEMPLATE_BYTES + 4096;
const TABLES = offsetof<Grain>() + 3 * PLANE_BYTES;

// @inline
export function planeIn(grain: Grain, index: i32): PlaneGrain {
  return changetype<PlaneGrain>(changetype<usize>(grain) + offsetof<Grain>() + <usize>index * PLANE_BYTES);
}

// @inline
export function templateIn(grain: Grain, index: i32): usize {
  return changetype<usize>(grain) + TABLES + <usize>index * TABLES_BYTES;
}

// @inline
export function scalingIn(grain: Grain, index: i32): usize {
  return templateIn(grain, index) + TEMPLATE_BYTES;
}

/** The random register after one more step (section 7.18.3.2). Its high bits are the number. */
// @inline
export function advanced(register: i32): i32 {
  return (register >> 1) | (((register ^ (register >> 1) ^ (register >> 3) ^ (register >> 12)) & 1) << 15);
}

// @inline
export function rounded(value: i32, shift: i32): i32 {
  return (value + ((1 << shift) >> 1)) >> shift;
}

// @inline
export function withinNoise(grain: Grain, value: i32): i32 {
  const half = 1 << (grain.bitDepth - 1);
  return max(-half, min(half - 1, value));
}

export function av1GrainBytes(): usize {
  return TABLES + 3 * TABLES_BYTES;
}
