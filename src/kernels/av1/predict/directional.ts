// Prediction along a direction (section 7.11.2.4). What comes from the left edge is made like what comes
// from above, and then transposed.
import { transposeTo } from '../../simd/transpose';
import { BLOCK_BYTES, LANE_NUMBERS, ROW, splat } from '../samples';
import { ABOVE, BETWEEN, Edges, LEFT, lengthOf, treatedEdge, treatmentFor, UPSAMPLED } from './edges';

/** Dr_Intra_Derivative, which is about 64 over the tangent, by half of the angle. */
// prettier-ignore
const SLOPES = memory.data<u16>([
  0, 1023, 0, 547, 372, 0, 0, 273, 215, 0, 178, 151, 0, 132, 116, 0, 102, 0, 90, 80, 0, 71,
  64, 0, 57, 51, 0, 45, 0, 40, 35, 0, 31, 27, 0, 23, 19, 0, 15, 0, 11, 0, 7, 3,
]);

const SIDEWAYS = memory.data(<i32>BLOCK_BYTES, 16);

// @inline
function slopeOf(degrees: i32): i32 {
  return load<u16>(SLOPES + 2 * <usize>(degrees >> 1));
}

/**
 * Fills each row with the edge, moved on by `slope` 64ths of a sample from the row before. Where the slope is
 * negative, the samples that would come from before the corner are left as they are.
 */
// @inline
function slide(
  edge: usize,
  upsampled: bool,
  slope: i32,
  size: i32,
  rows: i32,
  to: usize,
  stride: usize,
  backwards: bool,
): void {
  for (let row = 0, position = slope; row < rows; row++, position += slope, to += stride) {
    const whole = position >> 6;
    const first = backwards ? -1 - whole : 0;
    if (first >= size) return;
    let near = edge + <usize>(2 * whole);
    let far = near + 2;
    if (upsampled) {
      if (position & 32) near += BETWEEN;
      else far = near + BETWEEN;
    }
    const fraction = splat(((upsampled ? position : position >> 1) & 31) << 10);
    for (let x = first & ~7; x < size; x += 8) {
      const at: usize = 2 * <usize>x;
      const from = v128.load(near + at);
      let samples = i16x8.add(from, i16x8.q15mulr_sat_s(i16x8.sub(v128.load(far + at), from), fraction));
      if (backwards) {
        const kept = i16x8.gt_s(splat(first - x), v128.load(LANE_NUMBERS));
        samples = v128.bitselect(v128.load(to + at), samples, kept);
      }
      v128.store(to + at, samples);
    }
  }
}

/** Predicts from one edge, along a direction that is `degrees` off the perpendicular to it. */
function project(edges: Edges, side: i32, degrees: i32, to: usize, stride: usize): void {
  const treatment = treatmentFor(edges, abs(degrees));
  const edge = treatedEdge(edges, side, treatment, degrees < 0);
  const slope = slopeOf(90 - abs(degrees));
  const size = lengthOf(edges, side);
  const rows = lengthOf(edges, side ^ 1);
  if (degrees < 0) slide(edge, treatment == UPSAMPLED, -slope, size, rows, to, stride, true);
  else slide(edge, treatment == UPSAMPLED, slope, size, rows, to, stride, false);
}

/** For any angle but 90 and 180 degrees. */
export function predictDirection(edges: Edges, angle: i32, to: usize, stride: usize): void {
  if (angle > 90) {
    project(edges, LEFT, angle - 180, SIDEWAYS, ROW);
    for (let y: usize = 0; y < <usize>edges.shape.height; y += 8) {
      for (let x: usize = 0; x < <usize>edges.shape.width; x += 8)
        transposeTo(SIDEWAYS + x * ROW + 2 * y, ROW, to + y * stride + 2 * x, stride);
    }
  }
  if (angle < 180) project(edges, ABOVE, 90 - angle, to, stride);
}
