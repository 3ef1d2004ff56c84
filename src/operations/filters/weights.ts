import { pixelBytes, rowBytes, type Shape } from '../../image/picture.js';
import { allocateStrip, stripBytes } from '../../image/strip.js';
import { numberArgument, readNumber, textArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { LEVEL_FORMS } from '../tone/level.js';
import { filterLines, repeatEdges, ringAddress, type LineFilter } from './lines.js';

const MAX_WEIGHT = 1e6;

/** A sum of weights this small is rounding error, as in 0.1 + 0.2 - 0.3. */
const NEARLY_ZERO = 1e-6;

function readWeights(text: string): number[] | undefined {
  const weights = text.split(/[\s;]+/).map((part) => readNumber(part) ?? NaN);
  return weights.every((weight) => Math.abs(weight) <= MAX_WEIGHT) ? weights : undefined;
}

/** `weights` are a square, row by row. Edge pixels are repeated. */
function weighSquare(shape: Shape, weights: readonly number[], offset: number): LineFilter {
  const side = Math.sqrt(weights.length);
  const radius = (side - 1) / 2;
  const padded = { ...shape, width: shape.width + 2 * radius };
  const pixel = pixelBytes(shape);
  const used = [...weights.keys()].filter((index) => weights[index] !== 0);
  return {
    memory: stripBytes(padded, side + 1),
    start(workspace) {
      const { kernels, ints, bytes } = workspace;
      const ring = allocateStrip(workspace, padded, side);
      const result = allocateStrip(workspace, shape, 1).address;
      const taps = workspace.store(Float32Array.from(used.flatMap((index) => [0, weights[index]])));
      const lineAt = (y: number): number => ringAddress(ring, y) + radius * pixel;
      return function* (line, y) {
        bytes.copyWithin(lineAt(y), line, line + rowBytes(shape));
        repeatEdges(workspace, shape, lineAt(y), radius, radius);
        const last = y === shape.height - 1 ? y : y - radius;
        for (let row = Math.max(y - radius, 0); row <= last; row++) {
          used.forEach((index, tap) => {
            const source = Math.min(Math.max(row + Math.floor(index / side) - radius, 0), y);
            ints[taps / 4 + 2 * tap] = lineAt(source) + ((index % side) - radius) * pixel;
          });
          kernels.weighNeighbours(
            lineAt(row),
            shape.width,
            shape.channels,
            taps,
            used.length,
            offset,
            result,
          );
          yield result;
        }
      };
    },
  };
}

export const convolve = defineOperation({
  name: 'convolve',
  summary: 'Makes each pixel a weighted sum of the 3x3 or 5x5 around it. Alpha stays as it is.',
  example: '-2,-1,0,-1,1,1,0,1,2',
  args: {
    weights: textArgument(`numbers from ${-MAX_WEIGHT} to ${MAX_WEIGHT}`, readWeights, {
      format: 'numbers',
    }).describe(
      '9 or 25 numbers, row by row from the top left: as unnamed arguments, or with spaces between them.',
    ),
    divisor: numberArgument(-25 * MAX_WEIGHT, 25 * MAX_WEIGHT)
      .optional()
      .describe('Divides the weights. By default their sum, or 1 if that is 0.'),
    offset: numberArgument(-255, 255).default(0).describe(`Added to the result. ${LEVEL_FORMS}`),
  },
  check({ weights, divisor = 1 }) {
    if (weights.length !== 9 && weights.length !== 25) return `give 9 or 25 weights, not ${weights.length}`;
    return Math.abs(divisor) < NEARLY_ZERO ? 'the divisor cannot be 0' : undefined;
  },
  plan(input, { weights, divisor, offset }) {
    const sum = weights.reduce((total, weight) => total + weight);
    const shares = weights.map((weight) => weight / (divisor ?? (Math.abs(sum) < NEARLY_ZERO ? 1 : sum)));
    const added = Math.abs(offset) < 1 ? offset : offset / 255;
    return { ...filterLines(input, (lines) => weighSquare(lines, shares, added)), excess: 'meant' };
  },
});
