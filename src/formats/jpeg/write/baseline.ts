import { STRIP_ROWS } from '../../../image/strip.js';
import { EntropyCoder, MAX_BLOCK_TOKENS, WORTH_WRITING } from './entropy.js';
import type { FrameLayout, ScanWriter } from './frame.js';
import { BLOCK_BYTES, blockRowBytes, blocksIn } from './quantiser.js';
import { scanHeader } from './segments.js';

/** The Huffman tables are fitted to this much of the image, and the rest is written as it comes. */
const FITTED_PIXELS = 2 ** 22;
/** Or to this many tokens, which only noise at the highest qualities reaches first. */
const FITTED_TOKENS = 2 ** 22;

/** One scan with everything in it. */
export function baselineWriter(frame: FrameLayout): ScanWriter {
  const { components, width, mcuRows, rowBlocks } = frame;
  const mcuHeight = 8 * components[0].sampling.y;
  const rowTokens = rowBlocks * MAX_BLOCK_TOKENS;
  const fittedRows = Math.min(Math.ceil(FITTED_PIXELS / width / mcuHeight), mcuRows);
  const heldTokens = Math.min(fittedRows * rowTokens, FITTED_TOKENS);
  const capacity = (fittedRows < mcuRows ? Math.max(heldTokens, WORTH_WRITING) : heldTokens) + rowTokens;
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
        components.forEach(({ plane, table }, index) => {
          quantiser.quantise(band[index], plane, table, blocks[index]);
        });
        for (let inBand = 0; inBand * mcuHeight < band[0].rows; inBand++) {
          const addresses = components.map(
            ({ plane }, index) => blocks[index] + inBand * blockRowBytes(plane),
          );
          coder.addMcuRow(row++, addresses, true);
          if (!fitted && row < fittedRows && coder.heldTokens < FITTED_TOKENS) continue;
          if (!fitted) yield scanHeader(coder.fitTables(row === mcuRows), components, { first: 0, last: 63 });
          fitted = true;
          for (const chunk of coder.write(row === mcuRows)) yield chunk;
        }
      }
    },
  };
}
