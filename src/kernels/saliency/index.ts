// What draws the eye in a small copy of a picture. A cell of the copy is four floats: red, green, blue and a spare.
import { loadPixel } from '../simd/float-pixel';

const CELL_BYTES: usize = 16;

// Against an edge of full contrast.
const SATURATION_WEIGHT: f32 = 0.25;
const SKIN_WEIGHT: f32 = 0.6;

/** The hue of skin of any shade, as green and blue over red, and how far from it a colour still counts. */
const SKIN_GREEN: f32 = 0.73;
const SKIN_BLUE: f32 = 0.6;
const SKIN_REACH: f32 = 0.2;
const DARKEST_SKIN: f32 = 0.2;

/** A colour this far from the picture's mean is wholly unusual. */
const UNUSUAL: f32 = 0.25;

/** The swizzle for a vector's first float, and what moves it on by one. */
const FIRST_LANE = 0x03020100;
const NEXT_LANE = 0x04040404;

// @inline
function addReads<T>(row: usize, channels: i32, columns: usize, reads: usize, cell: usize, end: usize): void {
  const step = channels > 2 ? NEXT_LANE : 0;
  const colours = i32x4(FIRST_LANE, FIRST_LANE + step, FIRST_LANE + 2 * step, FIRST_LANE);
  const alpha = i32x4.splat(FIRST_LANE + (channels - 1) * NEXT_LANE);
  const opaque = i32x4.splat(-(channels & 1));
  const one = f32x4.splat(1);
  const grey = f32x4.splat(0.5);
  const share = f32x4.splat(1 / <f32>(reads * reads));
  for (; cell < end; cell += CELL_BYTES) {
    let sum = f32x4.splat(0);
    for (const last = columns + 4 * reads; columns < last; columns += 4) {
      const pixel = loadPixel<T>(row + load<usize>(columns));
      const opacity = v128.bitselect(one, i8x16.swizzle(pixel, alpha), opaque);
      sum = f32x4.add(
        sum,
        f32x4.add(grey, f32x4.mul(f32x4.sub(i8x16.swizzle(pixel, colours), grey), opacity)),
      );
    }
    v128.store(cell, f32x4.add(v128.load(cell), f32x4.mul(sum, share)));
  }
}

/**
 * Adds one of the `reads` rows that make a row of cells, laid over middle grey. `columns` holds the offsets in
 * bytes of `reads` pixels for each cell.
 */
export function addToCells(
  row: usize,
  channels: i32,
  float: bool,
  columns: usize,
  reads: usize,
  cells: usize,
  width: usize,
): void {
  const end = cells + width * CELL_BYTES;
  if (float) addReads<f32>(row, channels, columns, reads, cells, end);
  else addReads<u8>(row, channels, columns, reads, cells, end);
}

// @inline
function lengthOf(x: f32, y: f32): f32 {
  return sqrt(x * x + y * y);
}

// @inline
function greyOf(cell: usize): f32 {
  return load<f32>(cell, 12);
}

// @inline
function skinLikeness(red: f32, green: f32, blue: f32): f32 {
  if (red < DARKEST_SKIN || blue > green) return 0;
  return max<f32>(1 - lengthOf(green / red - SKIN_GREEN, blue / red - SKIN_BLUE) / SKIN_REACH, 0);
}

/**
 * Writes a float for each cell: its edge, and its saturation and skin tone as far as its colour is unusual.
 * `weights` holds the three floats that give grey, which is left in each cell's spare.
 */
export function scoreCells(cells: usize, width: usize, height: usize, weights: usize, to: usize): void {
  const stride = width * CELL_BYTES;
  let sums = f32x4.splat(0);
  for (let cell = cells; cell < cells + height * stride; cell += CELL_BYTES) {
    const parts = f32x4.mul(v128.load(cell), v128.load(weights));
    const grey = f32x4.extract_lane(parts, 0) + f32x4.extract_lane(parts, 1) + f32x4.extract_lane(parts, 2);
    sums = f32x4.add(sums, f32x4.sub(v128.load(cell), f32x4.splat(grey)));
    store<f32>(cell, grey, 12);
  }
  const usualRed = f32x4.extract_lane(sums, 0) / <f32>(width * height);
  const usualBlue = f32x4.extract_lane(sums, 2) / <f32>(width * height);
  for (let y: usize = 0, cell = cells; y < height; y++) {
    for (let x: usize = 0; x < width; x++, cell += CELL_BYTES, to += 4) {
      const red = load<f32>(cell);
      const green = load<f32>(cell, 4);
      const blue = load<f32>(cell, 8);
      const grey = greyOf(cell);
      const across =
        greyOf(x > 0 ? cell - CELL_BYTES : cell) + greyOf(x < width - 1 ? cell + CELL_BYTES : cell);
      const down = greyOf(y > 0 ? cell - stride : cell) + greyOf(y < height - 1 ? cell + stride : cell);
      const saturation = max(max(red, green), blue) - min(min(red, green), blue);
      const colour = SATURATION_WEIGHT * saturation + SKIN_WEIGHT * skinLikeness(red, green, blue);
      const unusual = min<f32>(lengthOf(red - grey - usualRed, blue - grey - usualBlue) / UNUSUAL, 1);
      store<f32>(to, abs(grey - (across + down) / 4) + colour * unusual);
    }
  }
}
