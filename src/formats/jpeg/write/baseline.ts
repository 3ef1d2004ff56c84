import type { Chunks } from '../../../image/format.js';
import type { Bands } from '../../../image/planar.js';
import { STRIP_ROWS } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { EntropyCoder, MAX_BLOCK_TOKENS } from './entropy.js';
import type { BlockQuantiser, FrameLayout, ScanWriter } from './frame.js';
import { BLOCK_BYTES, blockRowBytes, blocksIn } from './quantiser.js';
import { scanHeader } from './headers.js';

/** The Huffman tables are fitted to this much of the image, and the rest is written as it comes. */
const FITTED_PIXELS = 2 ** 22;
/** A smooth start, such as a sky, says little about the rest, so fitting waits for this many tokens: about 600 KB of output. */
const MIN_FITTED_TOKENS = 2 ** 20;
/** Only noise at the highest qualities has this many in its first pixels. */
const MAX_FITTED_TOKENS = 2 ** 22;

const mcuHeightOf = ({ components }: FrameLayout): number => 8 * components[0].sampling.y;

function capacityFor({ mcuRows, rowBlocks }: FrameLayout): number {
  const rowTokens = rowBlocks * MAX_BLOCK_TOKENS;
  return Math.min(mcuRows * rowTokens, MAX_FITTED_TOKENS + rowTokens);
}

function isEnoughToFit(frame: FrameLayout, rows: number, tokens: number): boolean {
  const pixels = rows * mcuHeightOf(frame) * frame.width;
  return rows === frame.mcuRows || tokens >= (pixels < FITTED_PIXELS ? MAX_FITTED_TOKENS : MIN_FITTED_TOKENS);
}

async function* writeScan(
  frame: FrameLayout,
  bands: Bands,
  quantiser: BlockQuantiser,
  workspace: Workspace,
): Chunks {
  const { components, mcuRows } = frame;
  const mcuHeight = mcuHeightOf(frame);
  const coder = new EntropyCoder(workspace, frame, capacityFor(frame));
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
      const addresses = components.map(({ plane }, index) => blocks[index] + inBand * blockRowBytes(plane));
      coder.addMcuRow(row++, addresses, true);
      if (!fitted && !isEnoughToFit(frame, row, coder.heldTokens)) continue;
      if (!fitted) yield scanHeader(coder.fitTables(row === mcuRows), components, { first: 0, last: 63 });
      fitted = true;
      for (const chunk of coder.write(row === mcuRows)) yield chunk;
    }
  }
}

/** One scan with everything in it. */
export function baselineWriter(frame: FrameLayout): ScanWriter {
  const bandBlocks = (STRIP_ROWS / mcuHeightOf(frame)) * frame.rowBlocks;
  return {
    memory: EntropyCoder.memory(capacityFor(frame)) + bandBlocks * BLOCK_BYTES,
    write: (bands, quantiser, workspace) => writeScan(frame, bands, quantiser, workspace),
  };
}
