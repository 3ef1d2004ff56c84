// Measures the source in a row of superblocks, before any of it is coded.
import { frame, sampleAt } from '../frame';
import { sumOfLanes } from '../samples';
import { addressAt, CELLS, cellIn, MARGIN, Patch, patchAt, rowBytes, ROWS } from './patches';
import { weigh } from './visibility';

/** The sums of lanes 0 and 1 and of lanes 2 and 3, of `a` and then of `b`. */
// @inline
function halves(a: v128, b: v128): v128 {
  return f32x4.convert_i32x4_s(
    i32x4.add(v128.shuffle<i32>(a, b, 0, 2, 4, 6), v128.shuffle<i32>(a, b, 1, 3, 5, 7)),
  );
}

/** Measures two cells side by side, and gives the sums of their samples and of their squares. */
// @inline
function measurePair(patch: Patch, x: i32, y: i32): v128 {
  const stride = frame.lumaStride;
  let from = sampleAt(0, x, y);
  let sums = i16x8.splat(0);
  let squares = sums;
  let cosines = sums;
  let products = sums;
  let repeats = sums;
  for (let row = 0; row < 4; row++, from += stride) {
    const samples = v128.load8x8_u(from);
    const right = v128.load8x8_u(from, 1);
    const below = v128.load8x8_u(from + stride);
    const rising = i16x8.sub(right, below);
    const falling = i16x8.sub(samples, v128.load8x8_u(from + stride, 1));
    sums = i16x8.add(sums, samples);
    repeats = i16x8.sub(repeats, v128.and(i16x8.eq(samples, right), i16x8.eq(samples, below)));
    squares = i32x4.add(squares, i32x4.dot_i16x8_s(samples, samples));
    cosines = i32x4.add(cosines, i32x4.dot_i16x8_s(i16x8.add(falling, rising), i16x8.sub(falling, rising)));
    products = i32x4.sub(products, i32x4.dot_i16x8_s(rising, falling));
  }
  const tensors = halves(cosines, i32x4.shl(products, 1));
  const counts = halves(i32x4.extadd_pairwise_i16x8_s(repeats), i32x4.splat(0));
  v128.store(cellIn(patch, 0, y), v128.shuffle<i32>(tensors, counts, 0, 2, 4, 6));
  v128.store(cellIn(patch, 4, y), v128.shuffle<i32>(tensors, counts, 1, 3, 5, 7));
  patch.textured -= (f32x4.extract_lane(counts, 0) + f32x4.extract_lane(counts, 1)) / 64;
  return halves(i32x4.extadd_pairwise_i16x8_s(sums), squares);
}

// @inline
function firstTwo(lanes: v128): f32 {
  return f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
}

function measureLuma(patch: Patch, x: i32, y: i32): void {
  patch.textured = 1;
  const upper = measurePair(patch, x, y);
  const lower = measurePair(patch, x, y + 4);
  const both = f32x4.add(upper, lower);
  const squares = (f32x4.extract_lane(both, 2) + f32x4.extract_lane(both, 3)) / 64;
  patch.mean = firstTwo(both) / 64;
  patch.squaredMean = patch.mean * patch.mean;
  patch.squaredCellMeans = firstTwo(f32x4.add(f32x4.mul(upper, upper), f32x4.mul(lower, lower))) / 1024;
  patch.grain = max<f32>(0, squares - patch.squaredCellMeans);
  patch.variance = max<f32>(0, squares - patch.squaredMean);
}

/** From two rows of each plane. */
function meanOfChroma(plane: i32, x: i32, y: i32): f32 {
  const rows = i16x8.add(
    v128.load8x8_u(sampleAt(plane, x, y + 2)),
    v128.load8x8_u(sampleAt(plane, x, y + 6)),
  );
  const left = i32x4.extend_low_i16x8_u(rows);
  return <f32>sumOfLanes(i32x4.add(left, frame.shiftX ? left : i32x4.extend_high_i16x8_u(rows))) / 16 - 128;
}

/** Surveys the next row of superblocks, which has so many `rows`. Beyond the frame, and below the row, patches repeat. */
export function survey(rows: i32, isFirst: bool): void {
  const width = frame.width;
  const below = rowBytes(width);
  const first = addressAt(-8 * MARGIN, 0);
  memory.copy(frame.survey, frame.survey + <usize>ROWS * below, <usize>MARGIN * below);
  for (let y = 0; y < rows; y += 8) {
    for (let x = 0; x < width; x += 8) {
      measureLuma(patchAt(x, y), x, y);
      if (frame.planes == 1) continue;
      patchAt(x, y).cb = meanOfChroma(1, x, y);
      patchAt(x, y).cr = meanOfChroma(2, x, y);
    }
    for (let out = 8; out <= 8 * MARGIN; out += 8) {
      memory.copy(addressAt(-out, y), addressAt(0, y), CELLS);
      memory.copy(addressAt(width - 8 + out, y), addressAt(width - 8, y), CELLS);
    }
  }
  const last = first + <usize>(rows / 8 - 1) * below;
  for (let out: usize = 1; out <= <usize>MARGIN; out++) {
    if (isFirst) memory.copy(first - out * below, first, below);
    memory.copy(last + out * below, last, below);
  }
  for (let y = 0; y < rows; y += 8) {
    for (let x = 0; x < width; x += 8) weigh(x, y);
  }
}
