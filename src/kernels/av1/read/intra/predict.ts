// Intra prediction in the strip (sections 7.11.2 and 7.11.5): the edges of a block, for the encoder's predictors.
import { ABOVE, edgeOf, Edges, edgesOf, fill, LEFT, meanOf } from '../../predict/edges';
import { predictRows } from '../../predict/predict';
import { DC, FROM_LUMA, HORIZONTAL, VERTICAL } from '../../predict/predictors';
import { addScaledLuma } from '../../predict/scaled-luma';
import { LANE_NUMBERS, ROW, splat, sumOfLanes } from '../../samples';
import { Shape } from '../../shapes';
import { block } from '../block';
import { chroma, frame, luma, peakOf, planeOf, sampleAt } from '../frame';
import { hasAboveRight, hasBelowLeft } from '../neighbours';
import { tile } from '../tile';

/** Luma at chroma's resolution, less its mean, times 8. */
const DETAIL = memory.data(32 * <i32>ROW, 16);

// @inline
function gatherColumn(from: usize, stride: usize, count: i32, to: usize): void {
  for (const end = to + 2 * <usize>count; to < end; to += 16, from += 8 * stride) {
    let samples = v128.load16_lane(from + stride, v128.load32_zero(from), 1);
    samples = v128.load16_lane(from + 3 * stride, v128.load16_lane(from + 2 * stride, samples, 2), 3);
    samples = v128.load16_lane(from + 5 * stride, v128.load16_lane(from + 4 * stride, samples, 4), 5);
    v128.store(to, v128.load16_lane(from + 7 * stride, v128.load16_lane(from + 6 * stride, samples, 6), 7));
  }
}

/** Gathers as much as `predictor` reads, for the block that begins with a plane's cell. */
// @inline
function gatherEdges(index: i32, column: i32, row: i32, shape: Shape, predictor: i32): Edges {
  const plane = planeOf(index);
  const edges = edgesOf(0);
  const width = shape.width;
  const height = shape.height;
  const stride = plane.stride;
  const first = sampleAt(plane, 4 * column, 4 * row);
  const hasAbove = row << plane.shiftY > tile.top;
  const hasLeft = column << plane.shiftX > tile.left;
  const over =
    (row << plane.shiftY) & (frame.superblock - 1) ? first - stride : plane.rowAbove + 8 * <usize>column;
  const middle = 1 << (frame.bitDepth - 1);
  const corner = hasAbove
    ? <i32>load<u16>(over - 2 * <usize>hasLeft)
    : hasLeft
      ? <i32>load<u16>(first - 2)
      : middle;
  const insideWidth = 4 * ((frame.columns >> plane.shiftX) - column);
  const insideHeight = 4 * ((frame.rows >> plane.shiftY) - row);
  const above = edgeOf(edges, ABOVE);
  const left = edgeOf(edges, LEFT);

  const aboveLength = predictor < VERTICAL ? width + height : width;
  if (hasAbove) {
    const reaches = predictor < VERTICAL && hasAboveRight(index, column + (width >> 2), row);
    const count = min(min(width << (<i32>reaches), aboveLength), insideWidth);
    for (let at: usize = 0; at < 2 * <usize>count; at += 16) v128.store(above + at, v128.load(over + at));
    fill(above, count, aboveLength, load<u16>(over + 2 * <usize>count - 2));
  } else fill(above, 0, aboveLength, hasLeft ? corner : middle - 1);

  if (predictor > VERTICAL) {
    const isSteep = predictor > HORIZONTAL && predictor < DC;
    const leftLength = isSteep ? width + height : height;
    if (hasLeft) {
      const reaches = isSteep && hasBelowLeft(index, column, row + (height >> 2));
      const count = min(min(height << (<i32>reaches), leftLength), insideHeight);
      gatherColumn(first - 2, stride, count, left);
      fill(left, count, leftLength, load<u16>(first - 2 + <usize>(count - 1) * stride));
    } else fill(left, 0, leftLength, hasAbove ? corner : middle + 1);
  }

  store<u16>(above - 2, corner);
  store<u16>(left - 2, corner);
  edges.shape = shape;
  edges.peak = peakOf();
  edges.filtered = frame.hasEdgeFilter != 0;
  edges.insideWidth = insideWidth;
  edges.insideHeight = insideHeight;
  edges.made = 0;
  if (predictor == DC || predictor == FROM_LUMA) edges.mean = meanOf(edges, hasAbove, hasLeft);
  return edges;
}

/** `isSmooth` if a neighbour has a smooth mode. Chroma from luma needs `gatherLuma` first. */
export function predictIntra(
  index: i32,
  column: i32,
  row: i32,
  shape: Shape,
  predictor: i32,
  isSmooth: bool,
): void {
  const plane = planeOf(index);
  const edges = gatherEdges(index, column, row, shape, predictor);
  edges.smooth = isSmooth;
  const to = sampleAt(plane, 4 * column, 4 * row);
  if (predictor != FROM_LUMA) predictRows(edges, predictor, to, plane.stride);
  else
    addScaledLuma(
      DETAIL,
      edges.mean,
      index == 1 ? block.cbAlpha : block.crAlpha,
      edges.peak,
      shape,
      to,
      plane.stride,
    );
}

// @inline
function subsampled(from: usize, below: usize): v128 {
  const first = i32x4.extadd_pairwise_i16x8_s(i16x8.add(v128.load(from), v128.load(from + below)));
  const second = i32x4.extadd_pairwise_i16x8_s(i16x8.add(v128.load(from, 16), v128.load(from + below, 16)));
  return i16x8.shl(i16x8.narrow_i32x4_s(first, second), 1);
}

/** For the block's chroma, which has one transform. Beyond luma's last transform inside the frame, its edge repeats. */
export function gatherLuma(shape: Shape, lumaShape: Shape): void {
  const x = 4 * (block.column & ~chroma.shiftX);
  const y = 4 * (block.row & ~chroma.shiftY);
  const width = min(
    shape.width,
    ((4 * frame.columns - x + lumaShape.width - 1) & -lumaShape.width) >> chroma.shiftX,
  );
  const height = min(
    shape.height,
    ((4 * frame.rows - y + lumaShape.height - 1) & -lumaShape.height) >> chroma.shiftY,
  );
  const below = chroma.shiftY ? luma.stride : 0;
  const bytes: usize = 2 * <usize>shape.width;
  const end = DETAIL + <usize>shape.height * ROW;
  const inside = i16x8.gt_s(splat(shape.width), v128.load(LANE_NUMBERS));
  let sums = i32x4.splat(0);
  for (let row = DETAIL, from = sampleAt(luma, x, y), rest = height; row < end; row += ROW) {
    for (let at: usize = 0; at < 2 * <usize>width; at += 16)
      v128.store(
        row + at,
        chroma.shiftX ? subsampled(from + 2 * at, below) : i16x8.shl(v128.load(from + at), 3),
      );
    if (width < shape.width) fill(row, width, shape.width, load<u16>(row + 2 * <usize>width - 2));
    for (let at = row; at < row + bytes; at += 16)
      sums = i32x4.sub(sums, i32x4.dot_i16x8_s(v128.load(at), inside));
    if (--rest > 0) from += luma.stride + below;
  }
  const mean = splat((sumOfLanes(sums) + (1 << (shape.log2Area - 1))) >> shape.log2Area);
  for (let row = DETAIL; row < end; row += ROW) {
    for (let at = row; at < row + bytes; at += 16) v128.store(at, i16x8.sub(v128.load(at), mean));
  }
}
