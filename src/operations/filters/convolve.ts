import { pixelBytes, rowBytes, type Shape } from '../../image/picture.js';
import { allocateStrip, stripBytes } from '../../image/strip.js';
import { repeatEdges, ringAddress, type LineFilter } from './lines.js';

/** Two addresses and a weight, as `convolveLines` reads them. */
const TAP_WORDS = 3;

/** Filters down and across with edge pixels repeated. `weights` go outwards from the centre, at any scale. */
export function convolve(shape: Shape, weights: readonly number[]): LineFilter {
  const radius = weights.length - 1;
  const count = shape.width * shape.channels;
  const ringRows = Math.min(2 * radius + 1, shape.height);
  const padded = { ...shape, width: shape.width + 2 * radius };
  const total = 2 * weights.reduce((sum, weight) => sum + weight) - weights[0];
  // The centre is a tap whose two lines are the same one.
  const taps = Float32Array.from(
    weights.flatMap((weight, distance) => [0, 0, weight / total / (distance ? 1 : 2)]),
  );
  return {
    memory: stripBytes(shape, ringRows + 1) + stripBytes(padded, 1) + 2 * taps.byteLength,
    start(workspace) {
      const { kernels, ints, bytes } = workspace;
      const ring = allocateStrip(workspace, shape, ringRows);
      const middle = allocateStrip(workspace, padded, 1).address + radius * pixelBytes(shape);
      const result = allocateStrip(workspace, shape, 1).address;
      const [down, across] = [workspace.store(taps), workspace.store(taps)];
      const aim = (table: number, lineAt: (offset: number) => number): void => {
        for (let distance = 0; distance <= radius; distance++) {
          ints[table / 4 + TAP_WORDS * distance] = lineAt(-distance);
          ints[table / 4 + TAP_WORDS * distance + 1] = lineAt(distance);
        }
      };
      aim(across, (offset) => middle + offset * pixelBytes(shape));
      return function* (line, y) {
        bytes.copyWithin(ringAddress(ring, y), line, line + rowBytes(shape));
        const last = y === shape.height - 1 ? y : y - radius;
        for (let row = Math.max(y - radius, 0); row <= last; row++) {
          aim(down, (offset) => ringAddress(ring, Math.min(Math.max(row + offset, 0), y)));
          kernels.convolveLines(down, weights.length, count, middle);
          repeatEdges(workspace, shape, middle, radius, radius);
          kernels.convolveLines(across, weights.length, count, result);
          yield result;
        }
      };
    },
  };
}
