// The edges of a block in the encoder's planes.
import { extent, sampleAt, shiftXOf, shiftYOf, strideOf } from '../frame';
import { Shape } from '../shapes';
import { ABOVE, ABOVE_RIGHT, BELOW_LEFT, edgeOf, Edges, edgesOf, fill, LEFT, meanOf } from './edges';

/** Reads the edges of a plane's block that lies under the luma sample (x, y). */
export function gatherEdges(plane: i32, x: i32, y: i32, shape: Shape, beyond: i32, smooth: bool): Edges {
  const edges = edgesOf(plane);
  const width = shape.width;
  const height = shape.height;
  const both = width + height;
  const first = sampleAt(plane, x, y);
  const stride = strideOf(plane);
  const above = edgeOf(edges, ABOVE);
  const left = edgeOf(edges, LEFT);
  const hasAbove = extent.top + y > extent.tileTop;
  const hasLeft = x > extent.left;

  if (hasAbove) {
    const count =
      beyond & ABOVE_RIGHT ? min(min(2 * width, both), (extent.right - x) >> shiftXOf(plane)) : width;
    for (let i: usize = 0; i < <usize>count; i += 8)
      v128.store(above + 2 * i, v128.load8x8_u(first - stride + i));
    fill(above, count, both, load<u8>(first - stride + <usize>count - 1));
  } else fill(above, 0, both, hasLeft ? load<u8>(first - 1) : 127);
  if (hasLeft) {
    const count =
      beyond & BELOW_LEFT ? min(min(2 * height, both), (extent.rows - y) >> shiftYOf(plane)) : height;
    for (let i: usize = 0; i < <usize>count; i++) store<u16>(left + 2 * i, load<u8>(first - 1 + i * stride));
    fill(left, count, both, load<u8>(first - 1 + <usize>(count - 1) * stride));
  } else fill(left, 0, both, hasAbove ? load<u8>(first - stride) : 129);

  const corner = hasAbove || hasLeft ? load<u8>(first - (hasAbove ? stride : 0) - <usize>hasLeft) : 128;
  store<u16>(above - 2, corner);
  store<u16>(left - 2, corner);

  edges.peak = 255;
  edges.filtered = true;
  edges.insideWidth = width;
  edges.insideHeight = height;
  edges.shape = shape;
  edges.smooth = smooth;
  edges.made = 0;
  edges.mean = meanOf(edges, hasAbove, hasLeft);
  return edges;
}
