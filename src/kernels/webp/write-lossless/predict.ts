// The predictor transform. Rows of pixels follow each other without a gap, so that the top right neighbour of a
// row's last pixel is its first, as the format wants. A row of modes has a pixel for each tile, with the mode in green.
import { OPAQUE_BLACK, predict, PREDICTORS } from '../vp8l-predictors';
import { costsOf, isFlat, LARGE_COSTS, SMALL_COSTS, sumOfLanes } from './residuals';

/** Four sums for each mode. */
const SUMS = memory.data(16 * PREDICTORS, 16);
/** Where all modes do equally well. It copes best with whatever comes next. */
const USUAL_MODE: u32 = 11;

// @inline
function addCosts(mode: u32, at: usize, above: usize, small: v128, large: v128): void {
  const costs = costsOf(residualsAt(mode, at, above), small, large);
  v128.store(SUMS + 16 * mode, i32x4.add(v128.load(SUMS + 16 * mode), costs));
}

// @inline
function residualsAt(mode: u32, at: usize, above: usize): v128 {
  const predicted = predict(
    mode,
    v128.load(at - 4),
    v128.load(above),
    v128.load(above - 4),
    v128.load(above, 4),
  );
  return i8x16.sub(v128.load(at), predicted);
}

function sumCosts(tile: usize, stride: usize, columns: u32, rows: u32): void {
  const small = v128.load(SMALL_COSTS);
  const large = v128.load(LARGE_COSTS);
  memory.fill(SUMS, 0, 16 * PREDICTORS);
  for (; rows > 0; rows--, tile += stride) {
    for (let at = tile; at < tile + 4 * columns; at += 16) {
      const above = at - stride;
      addCosts(0, at, above, small, large);
      if (isFlat(at, above)) continue;
      // Written out, so that each is compiled for its mode.
      addCosts(1, at, above, small, large);
      addCosts(2, at, above, small, large);
      addCosts(3, at, above, small, large);
      addCosts(4, at, above, small, large);
      addCosts(5, at, above, small, large);
      addCosts(6, at, above, small, large);
      addCosts(7, at, above, small, large);
      addCosts(8, at, above, small, large);
      addCosts(9, at, above, small, large);
      addCosts(10, at, above, small, large);
      addCosts(11, at, above, small, large);
      addCosts(12, at, above, small, large);
      addCosts(13, at, above, small, large);
    }
  }
}

/**
 * Chooses the modes of a row of tiles, from `rows` that have a row above them. A mode pays `penalty` for each of
 * the tiles to the left and above (in `modesAbove`, or 0) that has another.
 */
export function vp8lChooseModes(
  pixels: usize,
  width: u32,
  rows: u32,
  tileBits: u32,
  penalty: u32,
  modesAbove: usize,
  modes: usize,
): void {
  let left = modesAbove ? <u32>load<u8>(modesAbove, 1) : USUAL_MODE;
  for (let x: u32 = 0, tile: u32 = 0; x < width; x += 1 << tileBits, tile++) {
    sumCosts(pixels + 4 * x, 4 * width, min<u32>(1 << tileBits, width - x), rows);
    const above = modesAbove ? <u32>load<u8>(modesAbove + 4 * tile, 1) : left;
    let best = left;
    let least = u32.MAX_VALUE;
    for (let mode: u32 = 0; mode < PREDICTORS; mode++) {
      const cost =
        sumOfLanes(v128.load(SUMS + 16 * mode)) + penalty * (u32(mode != left) + u32(mode != above));
      if (cost > least || (cost == least && mode != left)) continue;
      least = cost;
      best = mode;
    }
    store<u32>(modes + 4 * tile, best << 8);
    left = best;
  }
}

/** Writes the residuals of a row. The top row of a picture has no `modes`: give 0. */
export function vp8lPredictRow(pixels: usize, width: u32, tileBits: u32, modes: usize, to: usize): void {
  const above = pixels - 4 * width;
  for (let x: u32 = 0; x < width; x += 4) {
    const mode = modes ? <u32>load<u8>(modes + 4 * (x >> tileBits), 1) : 1;
    v128.store(to + 4 * x, residualsAt(mode, pixels + 4 * x, above + 4 * x));
  }
  const first = modes ? v128.load(above) : i32x4.splat(OPAQUE_BLACK);
  v128.store32_lane(to, i8x16.sub(v128.load(pixels), first), 0);
}
