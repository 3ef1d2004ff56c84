import type { Shape } from '../../image/picture.js';
import { allocateStrip, byteRow, stripBytes, stripsOf } from '../../image/strip.js';
import { defineOperation } from '../operation.js';
import type { Stage } from '../step.js';
import { flattenOn } from '../steps/flatten.js';
import { inSequence } from '../steps/sequence.js';
import { asciiCharacter } from './ascii-ramp.js';
import { CELL, glyphOf } from './glyphs.js';
import { toGrey } from './working-space.js';

const LEVELS = 256;

function asciiStage(input: Shape, output: Shape): Stage {
  return {
    memory: stripBytes(output, CELL) + LEVELS * CELL * CELL,
    start(workspace) {
      const cells = allocateStrip(workspace, output, CELL);
      const glyphs = Array.from({ length: LEVELS }, (_, level) =>
        workspace.store(glyphOf(asciiCharacter(level / 255))),
      );
      return async function* (strips) {
        for await (const strip of strips) {
          for (let row = 0; row < strip.rows; row++) {
            byteRow(workspace, input, strip, row).forEach((level, x) =>
              workspace.kernels.copyRows(
                glyphs[level],
                CELL,
                cells.address + x * CELL,
                cells.stride,
                CELL,
                CELL,
              ),
            );
            yield* stripsOf(cells);
          }
        }
      };
    },
  };
}

export const ascii = defineOperation({
  name: 'ascii',
  summary: `Draws each pixel as a character, light on black, in a cell of ${CELL}x${CELL}. Make the image small first.`,
  args: {},
  plan: (input) =>
    inSequence(
      input,
      toGrey,
      (grey) => flattenOn(grey, [0, 0, 0, 1]),
      (grey) => ({
        kind: 'pixels',
        output: { ...grey, width: grey.width * CELL, height: grey.height * CELL, depth: 8 },
        layouts: ['bytes'],
        build: asciiStage,
      }),
    ),
});
