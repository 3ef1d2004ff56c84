import { rowAddress, strideFor, type Strips } from '../../image/strip.js';
import type { Workspace } from '../../kernels/workspace.js';
import { Deflater } from '../deflate/deflater.js';
import type { Chunks } from '../format.js';
import { INDEXED, storedBytes, type Storage } from './syntax.js';

const DEFAULT_EFFORT = 5;
const NO_FILTER = 0;

/** The zeros that the filters find to the left of a row. */
const MARGIN_BYTES = 16;

/** Filters and compresses stored rows: those of a PNG's one image, or of one frame after another. */
export class ImageWriter {
  static memory(storage: Storage, width: number): number {
    const count = storedBytes(storage, width);
    return 2 * strideFor(MARGIN_BYTES + count) + Deflater.memory(count + 1);
  }

  private readonly deflater: Deflater;
  private readonly rows: readonly number[];

  constructor(
    private readonly workspace: Workspace,
    private readonly storage: Storage,
    width: number,
    effort = DEFAULT_EFFORT,
  ) {
    const count = storedBytes(storage, width);
    this.deflater = new Deflater(workspace, count + 1, effort);
    this.rows = [0, 1].map(() => workspace.allocate(MARGIN_BYTES + count) + MARGIN_BYTES);
  }

  /** The pieces of one zlib stream. */
  async *write(strips: Strips, width: number): Chunks {
    const { deflater, storage } = this;
    const { kernels, bytes } = this.workspace;
    const [count, step] = [storedBytes(storage, width), storedBytes(storage, 1)];
    // Differences between indices, or between bytes of several samples, mean nothing.
    const filtered = storage.colourType !== INDEXED && storage.bitDepth >= 8;
    let [row, above] = this.rows;
    bytes.fill(0, above, above + count);
    for await (const strip of strips) {
      for (let index = 0; index < strip.rows; index++) {
        kernels.copyRows(rowAddress(strip, index), 0, row, 0, count, 1);
        const type = filtered ? kernels.chooseFilter(row, above, count, step) : NO_FILTER;
        kernels.filterRow(type, row, above, count, step, deflater.address);
        [row, above] = [above, row];
        const piece = deflater.write(count + 1);
        if (piece) yield piece;
      }
    }
    yield deflater.finish();
  }
}
