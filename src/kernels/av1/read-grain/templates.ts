// The noise that a frame's grain is cut from, and how strong it is at each level (sections 7.18.3.3 and 7.18.3.4).
import { GAUSSIAN } from '../tables/gaussian';
import {
  advanced,
  COEFFICIENTS,
  Grain,
  planeIn,
  POINTS,
  rounded,
  scalingIn,
  TEMPLATE_ROW,
  templateIn,
  withinNoise,
} from './grain';

const SEED_MASKS = memory.data<u16>([0, 0xb524, 0x49d8]);
/** The regression leaves so many samples at the top and the sides as they are. */
const MARGIN = 3;
/** The scaling at 8 bits, and its last entry again. */
const COARSE = memory.data(257);

// @inline
function noiseAt(template: usize, x: i32, y: i32): usize {
  return template + <usize>y * TEMPLATE_ROW + 2 * <usize>x;
}

/** The mean of luma's noise under a sample of chroma. */
// @inline
function lumaUnder(grain: Grain, x: i32, y: i32, shiftX: i32, shiftY: i32): i32 {
  const upper = noiseAt(
    templateIn(grain, 0),
    ((x - MARGIN) << shiftX) + MARGIN,
    ((y - MARGIN) << shiftY) + MARGIN,
  );
  const lower = upper + <usize>shiftY * TEMPLATE_ROW;
  const right: usize = 2 * <usize>shiftX;
  return rounded(
    <i32>load<i16>(upper) +
      <i32>load<i16>(upper + right) +
      <i32>load<i16>(lower) +
      <i32>load<i16>(lower + right),
    2,
  );
}

function makeTemplate(grain: Grain, index: i32): void {
  const plane = planeIn(grain, index);
  const template = templateIn(grain, index);
  const width = plane.shiftX ? 44 : 82;
  const height = plane.shiftY ? 38 : 73;
  let register = grain.seed ^ (<i32>load<u16>(SEED_MASKS + 2 * <usize>index));
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      register = advanced(register);
      store<i16>(
        noiseAt(template, x, y),
        rounded(load<i16>(GAUSSIAN + 2 * <usize>(register >> 5)), grain.noiseShift),
      );
    }
  }
  const lag = grain.lag;
  const followsLuma = index > 0 && planeIn(grain, 0).pointCount >= 0;
  for (let y = MARGIN; y < height; y++) {
    for (let x = MARGIN; x < width - MARGIN; x++) {
      let coefficient = changetype<usize>(plane) + COEFFICIENTS;
      let sum = 0;
      for (let row = y - lag; row <= y; row++) {
        const end = noiseAt(template, row < y ? x + lag + 1 : x, row);
        for (let at = noiseAt(template, x - lag, row); at < end; at += 2, coefficient += 4)
          sum += load<i32>(coefficient) * <i32>load<i16>(at);
      }
      if (followsLuma) sum += load<i32>(coefficient) * lumaUnder(grain, x, y, plane.shiftX, plane.shiftY);
      const at = noiseAt(template, x, y);
      store<i16>(at, withinNoise(grain, <i32>load<i16>(at) + rounded(sum, grain.regressionShift)));
    }
  }
}

/** The points' levels rise. */
function makeScaling(grain: Grain, index: i32): void {
  const plane = planeIn(grain, index);
  const points = changetype<usize>(plane) + POINTS;
  memory.fill(COARSE, <u8>(plane.pointCount ? load<i32>(points, 4) : 0), 257);
  for (let point = 0; point < plane.pointCount; point++) {
    const at = points + 8 * <usize>point;
    const isLast = point == plane.pointCount - 1;
    const run = (isLast ? 257 : load<i32>(at, 8)) - load<i32>(at);
    const slope = isLast ? 0 : (load<i32>(at, 12) - load<i32>(at, 4)) * ((65536 + (run >> 1)) / run);
    for (let x = 0; x < run; x++)
      store<u8>(COARSE + <usize>(load<i32>(at) + x), load<i32>(at, 4) + rounded(x * slope, 16));
  }
  const shift = grain.bitDepth - 8;
  for (let level = 0; level < 1 << grain.bitDepth; level++) {
    const below = <i32>load<u8>(COARSE + <usize>(level >> shift));
    const rise = <i32>load<u8>(COARSE + <usize>(level >> shift), 1) - below;
    store<u8>(
      scalingIn(grain, index) + <usize>level,
      below + rounded(rise * (level & ((1 << shift) - 1)), shift),
    );
  }
}

export function av1PrepareGrain(settings: usize): void {
  const grain = changetype<Grain>(settings);
  for (let index = 0; index < 3; index++) {
    if (planeIn(grain, index).pointCount < 0) continue;
    makeTemplate(grain, index);
    makeScaling(grain, index);
  }
}
