import { STRIP_ROWS } from '../../../image/strip.js';
import { EntropyCoder, MAX_BLOCK_TOKENS } from './entropy.js';
import type { FrameLayout, ScanWriter } from './frame.js';
import { BLOCK_BYTES, blockRowBytes, blocksIn } from './quantiser.js';
import { scanHeader } from './headers.js';

/** The Huffman tables are fitted to this much of the image, and the rest is written as it comes. */
const FITTED_PIXELS = 2 ** 22;
/** A smooth start, such as a sky, says little about the rest, so fitting waits for this many tokens: about 600 KB of output. */
const MIN_FITTED_TOKENS = 2 ** 20;
/** Only noise at the highest qualities has this many in its first pixels. */
const MAX_FITTED_TOKENS = 2 ** 22;

/** One scan with everything in it. */
export function baselineWriter(frame: FrameLayout): ScanWriter {
  const { components, width, mcuRows, rowBlocks } = frame;
  const mcuHeight = 8 * components[0].sampling.y;
  const rowTokens = rowBlocks * MAX_BLOCK_TOKENS;
  const capacity = Math.min(mcuRows * rowTokens, MAX_FITTED_TOKENS + rowTokens);
  const enoughToFit = (rows: number, tokens: number): boolean =>
    rows === mcuRows ||
    tokens >= (rows * mcuHeight * width < FITTED_PIXELS ? MAX_FITTED_TOKENS : MIN_FITTED_TOKENS);
  return {
    memory: EntropyCoder.memory(capacity) + (STRIP_ROWS / mcuHeight) * rowBlocks * BLOCK_BYTES,
    async *write(bands, quantiser, workspace) {
      const coder = new EntropyCoder(workspace, frame, capacity);
      const blocks = components.map(({ plane }) =>
        workspace.allocate(blocksIn(STRIP_ROWS / plane.stepY) * blockRowBytes(plane)),
      );
      let row = 0;
      let fitted = false;
      for await (const band of bands) {
        components.forEach((component, index) => {
          quantiser.quantise(band[index], component, blocks[index]);
        });
        for (let inBand = 0; inBand * mcuHeight < band[0].rows; inBand++) {
          const addresses = components.map(
            ({ plane }, index) => blocks[index] + inBand * blockRowBytes(plane),
          );
          coder.addMcuRow(row++, addresses, true);
          if (!fitted && !enoughToFit(row, coder.heldTokens)) continue;
          if (!fitted) yield scanHeader(coder.fitTables(row === mcuRows), components, { first: 0, last: 63 });
          fitted = true;
          for (const chunk of coder.write(row === mcuRows)) yield chunk;
        }
      }
    },
  };
}
