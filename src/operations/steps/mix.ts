import { hasAlpha, type Picture } from '../../image/picture.js';
import type { Transfer } from '../colour/conversions.js';
import type { Matrix } from '../colour/matrix.js';
import type { PixelStep } from '../step.js';
import { rowStage } from './rows.js';

/** Puts the three colour channels of every pixel through a matrix. */
export function mixColours(input: Picture, matrix: Matrix): PixelStep {
  const columns = Float32Array.from({ length: 16 }, (_, index) => matrix[index % 4]?.[index >> 2] ?? 0);
  return {
    kind: 'pixels',
    output: input,
    layouts: ['bytes', 'float'],
    scalable: true,
    build: ({ width, channels, layout }, output) =>
      rowStage(output, (workspace) => {
        const address = workspace.store(columns);
        return (from, to) =>
          workspace.kernels.mixColours(from, width, channels, layout === 'float', address, to);
      }),
  };
}

/** Puts every colour sample through a transfer curve. What it gives needs more than 8 bits. */
export function applyTransfer(input: Picture, { knee, line, inner, exponent, outer }: Transfer): PixelStep {
  return {
    kind: 'pixels',
    output: input,
    unclamped: true,
    layouts: ['float'],
    map(value, channel) {
      if (hasAlpha(input) && channel === input.channels - 1) return value;
      return value > knee
        ? outer[0] * (inner[0] * value + inner[1]) ** exponent + outer[1]
        : line[0] * value + line[1];
    },
    build: ({ width, channels }, output) =>
      rowStage(output, (workspace) => {
        const curve = workspace.store(Float32Array.of(knee, ...line, ...inner, exponent, ...outer));
        return (from, to) => workspace.kernels.applyTransfer(from, width, channels, curve, to);
      }),
  };
}
