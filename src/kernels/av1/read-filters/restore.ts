// Loop restoration (section 7.17) of a stripe, unit by unit.
import { planeOf, useFrame } from '../read/frame';
import { SELF_GUIDED, TYPE, unitAt, WIENER } from '../read/restoration-units';
import { filterSelfGuided, MAX_WIDTH } from './self-guided';
import { filterWiener } from './wiener';

/**
 * Restores `rows` of a plane from its row `first`, between two of its columns. At `from` they have three more
 * samples on all sides. `left` is a multiple of 64.
 */
export function av1Restore(
  settings: usize,
  index: i32,
  first: i32,
  rows: i32,
  left: i32,
  right: i32,
  from: usize,
  to: usize,
): void {
  useFrame(settings, 0);
  const plane = planeOf(index);
  const stride = plane.stride;
  const unitRow = min((first + (8 >> plane.shiftY)) >> plane.unitLog2, plane.unitRows - 1);
  for (let x = left, step = min(MAX_WIDTH, 1 << plane.unitLog2); x < right; x += step) {
    const unit = unitAt(plane, min(x >> plane.unitLog2, plane.unitColumns - 1), unitRow);
    const width = <usize>min(step, right - x);
    const offset: usize = 2 * <usize>x;
    if (load<u8>(unit, TYPE) == WIENER) filterWiener(unit, from + offset, to + offset, stride, width, rows);
    else if (load<u8>(unit, TYPE) == SELF_GUIDED)
      filterSelfGuided(unit, from + offset, to + offset, stride, width, rows);
    else {
      for (let row = offset; row < <usize>rows * stride; row += stride) {
        for (let at = row; at < row + 2 * width; at += 16) v128.store(to + at, v128.load(from + at));
      }
    }
  }
}
