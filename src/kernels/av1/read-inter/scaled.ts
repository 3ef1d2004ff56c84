// Prediction from a reference of another size (sections 7.11.3.3 and 7.11.3.4). Positions have 10 fractional bits.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { Reference } from '../read/frame';
import { sumsOfFour } from '../read/sums';
import { roundedSigned } from '../read/vectors/vector';
import { SCALE_BITS } from './inter-block';
import { filtersOf, TAP_BITS } from './interpolate';
import { extraBits, finished, halfOf, loadEight, regionAt } from './source';

const POSITION_BITS = 10;
/** Eight columns of the horizontal filter's results. A reference is at most twice as large. */
const ROWS = memory.data(16 * (2 * 128 + 16), 16);

// @inline
function startOf(sixteenths: i32, scale: i32): i32 {
  return (
    <i32>roundedSigned(<i64>(sixteenths + 8) * scale - (8 << SCALE_BITS), SCALE_BITS + 4 - POSITION_BITS) + 32
  );
}

// @inline
function stepOf(scale: i32): i32 {
  return (scale + 8) >> (SCALE_BITS - POSITION_BITS);
}

// @inline
function tapsAt(filters: usize, position: i32): usize {
  return filters + 16 * <usize>((position >> 6) & 15);
}

// @inline
function products<Sample>(row: usize, filters: usize, position: i32): v128 {
  const samples = loadEight<Sample>(row + <usize>(position >> POSITION_BITS) * sizeof<Sample>());
  return i32x4.dot_i16x8_s(samples, v128.load(tapsAt(filters, position)));
}

function filteredFour<Sample>(row: usize, filters: usize, position: i32, step: i32): v128 {
  const sums = sumsOfFour(
    products<Sample>(row, filters, position),
    products<Sample>(row, filters, position + step),
    products<Sample>(row, filters, position + 2 * step),
    products<Sample>(row, filters, position + 3 * step),
  );
  const shift = TAP_BITS - extraBits();
  return i32x4.shr_s(i32x4.add(sums, halfOf(shift)), shift);
}

/** As `interpolate`. */
export function interpolateScaled<Sample>(
  reference: Reference,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  filters: i32,
  to: usize,
  stride: usize,
  isCompound: bool,
): void {
  const stepX = stepOf(reference.scaleX);
  const stepY = stepOf(reference.scaleY);
  const top = startOf(y, reference.scaleY);
  const fraction = (1 << POSITION_BITS) - 1;
  const rows = (((top & fraction) + (height - 1) * stepY) >> POSITION_BITS) + 8;
  const across = filtersOf(filters >> 8, width);
  const down = filtersOf(filters & 0xff, height);
  for (let column = 0, left = startOf(x, reference.scaleX); column < width; column += 8, left += 8 * stepX) {
    for (let row = 0; row < rows; row++) {
      const from = regionAt<Sample>((left >> POSITION_BITS) - 3, (top >> POSITION_BITS) - 3 + row, 24, 1);
      const low = filteredFour<Sample>(from, across, left & fraction, stepX);
      const high = filteredFour<Sample>(from, across, (left & fraction) + 4 * stepX, stepX);
      v128.store(ROWS + 16 * <usize>row, i16x8.narrow_i32x4_s(low, high));
    }
    for (let row = 0, position = top & fraction; row < height; row++, position += stepY) {
      let low = i32x4.splat(0);
      let high = low;
      for (let tap: usize = 0; tap < 8; tap += 2) {
        const at = ROWS + 16 * (<usize>(position >> POSITION_BITS) + tap);
        const pair = v128.load32_splat(tapsAt(down, position) + 2 * tap);
        low = i32x4.add(low, i32x4.dot_i16x8_s(zipLow16(v128.load(at), v128.load(at, 16)), pair));
        high = i32x4.add(high, i32x4.dot_i16x8_s(zipHigh16(v128.load(at), v128.load(at, 16)), pair));
      }
      v128.store(to + <usize>row * stride + 2 * <usize>column, finished(low, high, TAP_BITS, isCompound));
    }
  }
}
