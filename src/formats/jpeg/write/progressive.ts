import type { Job } from '../../../image/job.js';
import { STRIP_ROWS } from '../../../image/strip.js';
import type { Chunks } from '../../../image/format.js';
import { EntropyCoder, MAX_BLOCK_TOKENS, WORTH_WRITING, type Spectrum } from './entropy.js';
import type { Component, FrameLayout, ScanWriter } from './frame.js';
import { blockRowBytes, blocksIn } from './quantiser.js';
import { scanHeader } from './headers.js';
import { chooseScans } from './scan-choice.js';

interface Scan {
  readonly components: readonly Component[];
  readonly spectrum: Spectrum;
  readonly rows: number;
  addRow(row: number): void;
}

/** Goes over the blocks once to count, and again to write, which is cheaper than holding a scan's tokens. */
async function* writeScan(scan: Scan, coder: EntropyCoder, job: Job): Chunks {
  coder.resetCounts();
  for (let row = 0; row < scan.rows; row++) {
    scan.addRow(row);
    coder.discard();
    if (row % 16 === 0) await job.pause();
  }
  yield scanHeader(coder.fitTables(true), scan.components, scan.spectrum);
  for (let row = 0; row < scan.rows; row++) {
    scan.addRow(row);
    for (const chunk of coder.write(row === scan.rows - 1)) yield chunk;
  }
}

/** Holds every block, then writes the scans that suit them, each with Huffman tables of its own. */
export function progressiveWriter(frame: FrameLayout, job: Job): ScanWriter {
  const { components } = frame;
  const sizes = components.map(({ plane }) => blocksIn(plane.height) * blockRowBytes(plane));
  const capacity = WORTH_WRITING + frame.rowBlocks * MAX_BLOCK_TOKENS + 1;
  return {
    memory: sizes.reduce((sum, size) => sum + size, EntropyCoder.memory(capacity)),
    async *write(bands, quantiser, workspace) {
      const coder = new EntropyCoder(workspace, frame, capacity);
      const blocks = sizes.map((size) => workspace.allocate(size));
      const blockRow = (index: number, row: number): number =>
        blocks[index] + row * blockRowBytes(components[index].plane);

      let top = 0;
      for await (const band of bands) {
        components.forEach((component, index) => {
          quantiser.quantise(band[index], component, blockRow(index, top / component.plane.stepY / 8));
        });
        top += STRIP_ROWS;
      }

      const addDcRow = (row: number): void => {
        const addresses = components.map(({ sampling }, index) => blockRow(index, row * sampling.y));
        coder.addMcuRow(row, addresses, false);
      };
      yield* writeScan(
        { components, spectrum: { first: 0, last: 0 }, rows: frame.mcuRows, addRow: addDcRow },
        coder,
        job,
      );
      for (const { component, spectrum } of chooseScans(components, blocks, coder)) {
        const rows = blocksIn(component.plane.height);
        const addRow = (row: number): void => {
          coder.addBlockRow(component, blockRow(component.id - 1, row), spectrum, row === rows - 1);
        };
        yield* writeScan({ components: [component], spectrum, rows, addRow }, coder, job);
      }
    },
  };
}
