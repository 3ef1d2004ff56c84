// Prediction along a direction (8.4.4.2.6). A mode that points to the left is predicted as if from above, and turned.
import { zipHigh32, zipLow16, zipLow32 } from '../../simd/lanes';
import { transposeTo } from '../../simd/transpose';
import { clamp, storeHalves } from '../lanes';
import { Plane } from '../picture';
import { BLOCK_BYTES, ROW_BYTES } from './blocks';
import { DIAGONAL_MODE, HORIZONTAL_MODE, VERTICAL_MODE } from './modes';
import { reference, TO_LEFT } from './references';

/** intraPredAngle, by the steps from the horizontal or vertical mode, from 8 towards the corner to 8 away. */
const ANGLES = memory.data<i8>([-32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9, 13, 17, 21, 26, 32]);
/** The magnitude of invAngle, for the first 8 of those. */
const INVERSE_ANGLES = memory.data<u16>([256, 315, 390, 482, 630, 910, 1638, 4096]);

const UNTURNED = memory.data(BLOCK_BYTES, 64);

/** Continues the `main` line before the corner, with the samples of `side` that the direction meets. */
// @inline
function project(main: usize, side: usize, length: i32, inverseAngle: i32): void {
  for (let index = 1; index <= length; index++)
    store<u16>(main - 2 - 2 * index, reference(side, ((index * inverseAngle + 128) >> 8) - 1));
}

/** The fraction of a position in 32nds, as a factor for `between`. */
// @inline
function weightOf(position: i32): v128 {
  return i16x8.splat(<i16>((position & 31) << 10));
}

// @inline
function between(at: usize, weight: v128): v128 {
  const before = v128.load(at);
  return i16x8.add(before, i16x8.q15mulr_sat_s(i16x8.sub(v128.load(at, 2), before), weight));
}

// @inline
function rowAt(main: usize, position: i32): v128 {
  return between(main + 2 * (position >> 5), weightOf(position));
}

// @inline
function predict4x4(main: usize, angle: i32, turned: bool, to: usize, stride: i32): void {
  const r0 = rowAt(main, angle);
  const r1 = rowAt(main, 2 * angle);
  const r2 = rowAt(main, 3 * angle);
  const r3 = rowAt(main, 4 * angle);
  if (turned) {
    storeHalves(to, stride, zipLow32(zipLow16(r0, r1), zipLow16(r2, r3)));
    storeHalves(to + 2 * stride, stride, zipHigh32(zipLow16(r0, r1), zipLow16(r2, r3)));
  } else {
    v128.store64_lane(to, r0, 0);
    v128.store64_lane(to + stride, r1, 0);
    v128.store64_lane(to + 2 * stride, r2, 0);
    v128.store64_lane(to + 3 * stride, r3, 0);
  }
}

// @inline
function predictRows(main: usize, angle: i32, size: i32, to: usize, stride: i32): void {
  for (let y = 0, position = angle; y < size; y++, position += angle, to += stride) {
    const from = main + 2 * (position >> 5);
    const weight = weightOf(position);
    v128.store(to, between(from, weight));
    if (size == 8) continue;
    v128.store(to, between(from + 16, weight), 16);
    if (size == 16) continue;
    v128.store(to, between(from + 32, weight), 32);
    v128.store(to, between(from + 48, weight), 48);
  }
}

/** Lets the first column or row of a vertical or horizontal prediction follow the samples beside it. */
function filterBoundary(plane: Plane, main: usize, side: usize, size: i32, to: usize, step: i32): void {
  const first = reference(main, 0);
  const corner = reference(main, -1);
  const highest = (1 << plane.bitDepth) - 1;
  for (let index = 0; index < size; index++, to += step)
    store<u16>(to, clamp(first + ((reference(side, index) - corner) >> 1), 0, highest));
}

export function predictAngular(
  plane: Plane,
  to: usize,
  size: i32,
  lines: usize,
  mode: i32,
  filtered: bool,
): void {
  const stride = plane.stride;
  const turned = mode < DIAGONAL_MODE;
  const steps = 8 + select(HORIZONTAL_MODE - mode, mode - VERTICAL_MODE, turned);
  const angle = <i32>load<i8>(ANGLES + steps);
  const main = lines + select(TO_LEFT, 0, turned);
  const side = lines + select(0, TO_LEFT, turned);
  if (angle < 0) project(main, side, ~((size * angle) >> 5), load<u16>(INVERSE_ANGLES + 2 * steps));
  if (size == 4) predict4x4(main, angle, turned, to, stride);
  else {
    predictRows(main, angle, size, select(UNTURNED, to, turned), select(ROW_BYTES, stride, turned));
    for (let y = 0; turned && y < size; y += 8) {
      for (let x = 0; x < size; x += 8)
        transposeTo(UNTURNED + x * ROW_BYTES + 2 * y, ROW_BYTES, to + y * stride + 2 * x, stride);
    }
  }
  if (angle == 0 && filtered) filterBoundary(plane, main, side, size, to, turned ? 2 : stride);
}
