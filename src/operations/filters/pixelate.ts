import { rowBytes, type Shape } from '../../image/picture.js';
import { allocateStrip, rowAddress, stripBytes } from '../../image/strip.js';
import { integerArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { filterLines, premultiplied, type LineFilter } from './lines.js';

function blockMeans(shape: Shape, size: number): LineFilter {
  const { width, height, channels } = shape;
  return {
    memory: stripBytes(shape, 2),
    start(workspace) {
      const lines = allocateStrip(workspace, shape, 2);
      const [sums, means] = [rowAddress(lines, 0), rowAddress(lines, 1)];
      return function* (line, y) {
        const rows = (y % size) + 1;
        if (rows === 1) workspace.bytes.copyWithin(sums, line, line + rowBytes(shape));
        else workspace.kernels.addLine(line, width * channels, sums);
        if (rows < size && y < height - 1) return;
        workspace.kernels.averageBlocks(sums, width, channels, size, rows, means);
        for (let row = 0; row < rows; row++) yield means;
      };
    },
  };
}

export const pixelate = defineOperation({
  name: 'pixelate',
  summary: 'Fills square blocks, counted from the top left, with their mean colour.',
  example: '8',
  args: { size: integerArgument(1, 10_000).describe('The side of a block, in pixels.') },
  plan: (input, { size }) =>
    size === 1 ? [] : filterLines(input, (lines) => premultiplied(lines, blockMeans(lines, size))),
});
