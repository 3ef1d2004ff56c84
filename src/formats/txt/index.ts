import { STRIP_ROWS } from '../../image/strip.js';
import { asciiCharacter } from '../../operations/colour/ascii-ramp.js';
import { defineFormat } from '../../image/format.js';
import { encodeRows, type RowEncoder } from '../../image/encode-rows.js';

/** A space goes between characters, and a line feed between rows. */
const textRow: RowEncoder = (row, y) => {
  const text = Buffer.alloc(2 * row.length, ' ');
  text.write('\n');
  for (let x = 0; x < row.length; x++) text[2 * x + 1] = asciiCharacter(row[x]).charCodeAt(0);
  return text.subarray(y === 0 ? 1 : 0);
};

/** ASCII art: a character for each pixel. */
export const txt = defineFormat({
  name: 'txt',
  mime: 'text/plain',
  encoder: {
    alpha: false,
    animation: false,
    carries: [],
    plan: ({ width, height }) => ({
      layout: 'float',
      channels: 1,
      memory: 4 * width * Math.min(STRIP_ROWS, height),
      encode: (frames, shape, workspace) => encodeRows(frames, shape, workspace, textRow),
    }),
  },
});
