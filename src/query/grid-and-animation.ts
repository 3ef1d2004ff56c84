import type { Size } from '../image/picture.js';
import { colourArgument, integerArgument, numberArgument, textArgument } from '../operations/arguments.js';
import { resize } from '../operations/geometry/resize.js';

const MAX_CELLS_ALONG = 10_000;

function readSize(text: string): Size | undefined {
  const match = /^([1-9]\d{0,7})x([1-9]\d{0,7})$/i.exec(text);
  return match ? { width: Number(match[1]), height: Number(match[2]) } : undefined;
}

export const GRID_PARAMETERS = {
  columns: integerArgument(1, MAX_CELLS_ALONG).describe(
    'Cells across. By default the sheet is about square.',
  ),
  rows: integerArgument(1, MAX_CELLS_ALONG).describe('Cells down. By default as many as the images need.'),
  gap: integerArgument(0, 100_000).describe('Pixels between and around the cells. The default is 0.'),
  color: colourArgument().describe('The colour of gaps and empty space. The default is white.'),
  cell: textArgument('a size such as 200x150', readSize).describe(
    'The size that each image is fitted into, as WxH. The default is the largest width by the largest height.',
  ),
};

/** Parameters of the resize that also say how an image meets its cell. */
export const CELL_PARAMETERS = {
  w: resize.args.w,
  h: resize.args.h,
  fit: resize.args.fit,
  gravity: resize.args.gravity,
};

export const ANIMATE_PARAMETERS = {
  fps: numberArgument(0.02, 1000).describe('Frames a second. The default is 10.'),
  delay: integerArgument(1, 65_535).describe('Milliseconds for each frame, in place of fps.'),
  loop: integerArgument(0, 65_535).describe('How many times it plays. The default, 0, is for ever.'),
};
