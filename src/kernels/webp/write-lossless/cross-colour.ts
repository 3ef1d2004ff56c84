// The colour transform, which takes from red and blue what green and red foretell of them. A tile's multipliers are
// a pixel of signed bytes, in 32nds: green to red in the low byte, then green to blue, then red to blue.
import { costsOf, LARGE_COSTS, SMALL_COSTS, sumOfLanes } from './residuals';

const FRACTION_BITS = 5;
const FIRST_STEP = 32;

/** The vectors of a tile of up to 32 pixels a side that the choice can change. */
const SAMPLES = memory.data(4 * 32 * 32 + 16, 16);

/** In the 16-bit halves of each pixel, the multipliers of green for blue and for red. */
// @inline
function forGreen(multipliers: u32): v128 {
  return i32x4.splat(((<i32>(<i8>(multipliers >> 8))) & 0xffff) | ((<i32>(<i8>multipliers)) << 16));
}

// @inline
function forRed(multipliers: u32): v128 {
  return i16x8.splat(<i8>(multipliers >> 16));
}

// @inline
function transformed(pixels: v128, byGreen: v128, byRed: v128, lowBytes: v128): v128 {
  const green = i32x4.shr_u(i32x4.shl(pixels, 16), 16);
  const greens = i16x8.shr_s(v128.or(green, i32x4.shl(pixels, 16)), 8);
  const red = i32x4.shr_u(i16x8.shr_s(i16x8.shl(pixels, 8), 8), 16);
  const deltas = i16x8.add(
    i16x8.shr_s(i16x8.mul(greens, byGreen), FRACTION_BITS),
    i16x8.shr_s(i16x8.mul(red, byRed), FRACTION_BITS),
  );
  return i8x16.sub(pixels, v128.and(deltas, lowBytes));
}

/** Copies the vectors of a tile that have any green or red, and gives the end of `SAMPLES`. */
function gatherSamples(tile: usize, stride: usize, columns: u32, rows: u32): usize {
  const greenAndRed = i32x4.splat(0xffff00);
  let end = SAMPLES;
  for (; rows > 0; rows--, tile += stride) {
    for (let at = tile; at + 16 <= tile + 4 * columns; at += 16) {
      v128.store(end, v128.load(at));
      end += 16 * usize(v128.any_true(v128.and(v128.load(at), greenAndRed)));
    }
  }
  return end;
}

function costWith(multipliers: u32, end: usize): u32 {
  const small = v128.load(SMALL_COSTS);
  const large = v128.load(LARGE_COSTS);
  const byGreen = forGreen(multipliers);
  const byRed = forRed(multipliers);
  const lowBytes = i16x8.splat(0xff);
  let sums = i32x4.splat(0);
  for (let at = SAMPLES; at < end; at += 16) {
    sums = i32x4.add(sums, costsOf(transformed(v128.load(at), byGreen, byRed, lowBytes), small, large));
  }
  return sumOfLanes(sums);
}

/** Starts from a neighbour's multipliers or from none, and moves each in ever smaller steps. */
function search(end: usize, left: u32, above: u32, penalty: u32): u32 {
  let known = left;
  let least = costWith(left, end);
  for (let other = 0; other < 2; other++) {
    const multipliers = other ? 0 : above;
    const cost = multipliers == known ? least : costWith(multipliers, end);
    if (cost >= least) continue;
    least = cost;
    known = multipliers;
  }
  const knownCost = least;
  let best = known;
  for (let step = FIRST_STEP; step > 1 && knownCost > penalty; step >>= 1) {
    for (let move: u32 = 0; move < 6; move++) {
      const shift = 8 * (move >> 1);
      const level = ((best >> shift) + (move & 1 ? step : -step)) & 0xff;
      const multipliers = (best & ~(0xff << shift)) | (level << shift);
      const cost = costWith(multipliers, end);
      if (cost >= least) continue;
      least = cost;
      best = multipliers;
      move |= 1;
    }
  }
  return least + penalty < knownCost ? best : known;
}

function transformTile(tile: usize, stride: usize, columns: u32, rows: u32, multipliers: u32): void {
  const byGreen = forGreen(multipliers);
  const byRed = forRed(multipliers);
  const lowBytes = i16x8.splat(0xff);
  for (; rows > 0; rows--, tile += stride) {
    const end = tile + 4 * columns;
    const next = v128.load(end);
    for (let at = tile; at < end; at += 16)
      v128.store(at, transformed(v128.load(at), byGreen, byRed, lowBytes));
    if (columns & 3) v128.store(end, next);
  }
}

/**
 * Chooses the multipliers of a row of tiles and applies them. New ones must gain `penalty` over those of the
 * tiles to the left and above (in `chosenAbove`, or 0). Gives whether any is not zero.
 */
export function vp8lCrossColours(
  pixels: usize,
  width: u32,
  rows: u32,
  tileBits: u32,
  penalty: u32,
  chosenAbove: usize,
  chosen: usize,
): bool {
  let left: u32 = 0;
  let any: u32 = 0;
  for (let x: u32 = 0, tile: u32 = 0; x < width; x += 1 << tileBits, tile++) {
    const columns = min<u32>(1 << tileBits, width - x);
    const above = chosenAbove ? load<u32>(chosenAbove + 4 * tile) : left;
    left = search(gatherSamples(pixels + 4 * x, 4 * width, columns, rows), left, above, penalty);
    if (left) transformTile(pixels + 4 * x, 4 * width, columns, rows, left);
    store<u32>(chosen + 4 * tile, left);
    any |= left;
  }
  return any != 0;
}
