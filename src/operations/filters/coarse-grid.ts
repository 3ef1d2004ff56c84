import { pixelBytes, rowBytes, type Shape } from '../../image/picture.js';
import { allocateStrip, stripBytes } from '../../image/strip.js';
import { repeatEdges, ringAddress, type LineFilter } from './lines.js';

// A coarse grid has a node for each cell of `factor` by `factor` pixels. A quadratic B-spline ties each
// pixel to the three nearest nodes on either axis, both on the way to the grid and on the way back.

/** Nodes beyond each edge. The outermost sees only repeated edge pixels, so repeating it in turn is exact. */
const MARGIN = 2;
const NEAREST = 3;
const PHASE_BYTES = 4 * NEAREST;

/** The variance, in cells squared, that going to the grid and back adds to a blur. */
export const GRID_VARIANCE = 0.5;

/** For each place in a cell, the weights of the node before, the cell's own, and the one after. */
function phaseWeights(factor: number): Float32Array {
  return Float32Array.from({ length: NEAREST * factor }, (_, index) => {
    const place = (Math.floor(index / NEAREST) + 0.5) / factor;
    return [(1 - place) ** 2 / 2, 0.75 - (place - 0.5) ** 2, place ** 2 / 2][index % NEAREST];
  });
}

export function coarseShape(shape: Shape, factor: number): Shape {
  const nodes = (length: number): number => Math.ceil(length / factor) + 2 * MARGIN;
  return { ...shape, width: nodes(shape.width), height: nodes(shape.height) };
}

/** Takes the lines of `shape` and gives those of its coarse grid. */
export function shrink(shape: Shape, factor: number): LineFilter {
  const coarse = coarseShape(shape, factor);
  // With one more cell on each side, every node has its three. Cell c completes node c - 2.
  const padded = { ...shape, width: (coarse.width + 2) * factor };
  const lead = (MARGIN + 1) * factor;
  const phases = phaseWeights(factor);
  return {
    memory: stripBytes(padded, NEAREST) + stripBytes(coarse, 1) + phases.byteLength,
    start(workspace) {
      const { kernels, floats, bytes } = workspace;
      const sums = allocateStrip(workspace, padded, NEAREST);
      const nodes = allocateStrip(workspace, coarse, 1).address;
      const [table, summed] = [workspace.store(phases), workspace.allocate(PHASE_BYTES)];
      const leadBytes = lead * pixelBytes(shape);
      const sumAt = (index: number): number => ringAddress(sums, index) + leadBytes;
      const count = shape.width * shape.channels;
      return function* (line, y) {
        if (y === 0) bytes.fill(0, sums.address, sums.address + NEAREST * sums.stride);
        // The first and the last line also stand for all the rows beyond them.
        const end = y === shape.height - 1 ? (coarse.height + 2) * factor : lead + y + 1;
        for (let row = y === 0 ? 0 : lead + y; row < end;) {
          const cell = Math.floor(row / factor);
          const stop = Math.min(end, (cell + 1) * factor);
          // Only the first and the last line have more than one row's weights.
          let weights = table + (row % factor) * PHASE_BYTES;
          if (stop - row > 1) {
            weights = summed;
            floats.fill(0, summed / 4, summed / 4 + NEAREST);
            for (let at = NEAREST * (row % factor); at < NEAREST * (stop - cell * factor); at++)
              floats[summed / 4 + (at % NEAREST)] += phases[at];
          }
          row = stop;
          const complete = sumAt(cell);
          kernels.shrinkDown(line, count, weights, complete, sumAt(cell + 1), sumAt(cell + 2));
          if (row % factor !== 0) continue;
          if (cell >= 2) {
            repeatEdges(workspace, shape, complete, lead, padded.width - lead - shape.width);
            kernels.shrinkAcross(
              ringAddress(sums, cell),
              coarse.width + 2,
              shape.channels,
              table,
              factor,
              factor ** -2,
              nodes,
            );
            yield nodes;
          }
          bytes.fill(0, complete, complete + rowBytes(shape));
        }
      };
    },
  };
}

/** Takes the lines of the coarse grid and gives those of `shape`. */
export function grow(shape: Shape, factor: number): LineFilter {
  const cells = Math.ceil(shape.width / factor);
  const padded = { ...shape, width: cells * factor };
  const phases = phaseWeights(factor);
  return {
    memory: stripBytes(padded, NEAREST) + stripBytes(shape, 1) + phases.byteLength,
    start(workspace) {
      const { kernels } = workspace;
      const ring = allocateStrip(workspace, padded, NEAREST);
      const result = allocateStrip(workspace, shape, 1).address;
      const table = workspace.store(phases);
      return function* (line, y) {
        const after = ringAddress(ring, y);
        kernels.growAcross(
          line + (MARGIN - 1) * pixelBytes(shape),
          cells,
          shape.channels,
          table,
          factor,
          after,
        );
        const top = (y - 1 - MARGIN) * factor;
        for (let phase = 0; top >= 0 && phase < Math.min(factor, shape.height - top); phase++) {
          const weights = table + phase * PHASE_BYTES;
          kernels.growDown(
            ringAddress(ring, y - 2),
            ringAddress(ring, y - 1),
            after,
            weights,
            shape.width * shape.channels,
            result,
          );
          yield result;
        }
      };
    },
  };
}
