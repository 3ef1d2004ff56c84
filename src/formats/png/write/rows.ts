import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import { rowAddress, type Strips } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { Deflater } from '../../../compression/deflater.js';
import type { Chunks } from '../../../image/format.js';
import { storedBytes, type Storage } from '../syntax.js';

const DEFAULT_EFFORT = 5;

/** Rows are filtered or not a band at a time, because matches are found only among rows that are treated alike. */
const BAND_BYTES = 128 * 1024;

/** The estimate misses some of the matches that unfiltered rows have, so filters must win by this much. */
const FILTER_MARGIN = 1.05;

/** Where they win by this much, the band is taken for part of a photo. */
const PHOTO_GAIN = 1.25;

const bandBytes = (storage: Storage, { width, height }: Size): number => {
  const stride = storedBytes(storage, width) + 1;
  return Math.min(Math.max(BAND_BYTES, stride), stride * height);
};

/** Filters and compresses stored rows: those of a PNG's one image, or of one frame after another. */
export class RowWriter {
  static memory(storage: Storage, size: Size): number {
    return 2 * bandBytes(storage, size) + Deflater.memory(bandBytes(storage, size));
  }

  private readonly deflater: Deflater;
  /** Rows as a file has them with no filter, each after a 0. There is room for one more before the first. */
  private readonly band: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly storage: Storage,
    size: Size,
    effort = DEFAULT_EFFORT,
  ) {
    const stride = storedBytes(storage, size.width) + 1;
    this.deflater = new Deflater(workspace, bandBytes(storage, size), effort);
    this.band = workspace.allocate(stride + bandBytes(storage, size)) + stride;
  }

  /** The pieces of one zlib stream. */
  async *write(strips: Strips, size: Size): Chunks {
    const { band } = this;
    const { bytes } = this.workspace;
    const stride = storedBytes(this.storage, size.width) + 1;
    const capacity = Math.floor(bandBytes(this.storage, size) / stride);
    bytes.fill(0, band - stride, band);
    let rows = 0;
    for await (const strip of strips) {
      for (let row = 0; row < strip.rows; row++, rows++) {
        if (rows === capacity) {
          const piece = this.compress(rows, stride, false);
          if (piece.length > 0) yield piece;
          await this.job.pause();
          bytes.copyWithin(band - stride, band + (rows - 1) * stride, band + rows * stride);
          rows = 0;
        }
        bytes[band + rows * stride] = 0;
        bytes.copyWithin(
          band + rows * stride + 1,
          rowAddress(strip, row),
          rowAddress(strip, row) + stride - 1,
        );
      }
    }
    yield this.compress(rows, stride, true);
  }

  /** Filters make photos and gradients smaller, but hide the repeats in text and flat art. */
  private compress(rows: number, stride: number, last: boolean): Uint8Array {
    const { band, deflater, storage } = this;
    const { kernels, bytes } = this.workspace;
    const count = rows * stride;
    // Differences between bytes of several samples mean nothing.
    const filterable = storage.bitDepth >= 8;
    if (filterable) kernels.filterRows(band, rows, stride - 1, storedBytes(storage, 1), deflater.input);
    const gain = filterable ? kernels.compressedRatio(band, deflater.input, count) : 0;
    if (gain < FILTER_MARGIN) bytes.copyWithin(deflater.input, band, band + count);
    return deflater.write(count, last, gain > PHOTO_GAIN);
  }
}
