import { corrupt } from '../../../image/errors.js';
import type { ReadContext } from '../../../image/format.js';
import type { Size } from '../../../image/picture.js';
import type { Band, Bands } from '../../../image/planar.js';
import { copyRows, rowAddress, sliceRows, type Strip } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { BITSTREAM_HEAD_BYTES, read24 } from '../riff.js';
import { forgiveTruncation, type Span } from './span.js';
import { Window } from './window.js';

const MACROBLOCK = 16;
const MAX_TOKEN_PARTITIONS = 8;
const MAX_VERSION = 3;

/** Holds what kernels/webp/read-lossy/frame.ts lays out. */
const FRAME_BYTES = 5 * 1024 + 64;
const COLUMN_BYTES = 8;

/** The next row's loop filter needs 4 rows of each plane, so those of chroma, and their luma, are held back. */
const HELD_ROWS = 8;
/** Before a plane's own rows: those held back, the last that was handed over, and one for prediction. */
const ROWS_BEFORE = HELD_ROWS + 2;
const SIDE_BYTES = 32;

/** Stands in for what a file lacks. As a level of Y, Cb and Cr it is mid grey. */
const MISSING = [126, 128, 128];

const macroblocksOver = (pixels: number): number => Math.ceil(pixels / MACROBLOCK);
const strideOf = ({ width }: Size): number => MACROBLOCK * macroblocksOver(width) + 2 * SIDE_BYTES;

export interface LossyOptions {
  /** Whether the loop filter is run. */
  readonly filter: boolean;
  /** Rows from this one on may hold anything. */
  readonly endRow: number;
}

/** Decodes VP8 key frames of up to one size into planes, a row of macroblocks at a time. */
export class LossyDecoder {
  static memory(size: Size): number {
    const planes = 3 * (ROWS_BEFORE + MACROBLOCK) * strideOf(size);
    return (
      planes +
      FRAME_BYTES +
      COLUMN_BYTES * macroblocksOver(size.width) +
      (1 + MAX_TOKEN_PARTITIONS) * Window.MEMORY
    );
  }

  /** The first row of the current frame that the file had no data for. */
  missingFrom = Infinity;

  private readonly frame: number;
  private readonly planes: readonly Strip[];
  /** The first partition's, then those of the partitions of tokens. */
  private readonly windows: Window[] = [];
  private tokenPartitions = 1;

  constructor(
    private readonly workspace: Workspace,
    largest: Size,
    private readonly context: ReadContext,
  ) {
    const stride = strideOf(largest);
    this.frame = workspace.allocate(FRAME_BYTES + COLUMN_BYTES * macroblocksOver(largest.width));
    this.planes = [MACROBLOCK, MACROBLOCK / 2, MACROBLOCK / 2].map((rows) => ({
      address: workspace.allocate((ROWS_BEFORE + rows) * stride) + ROWS_BEFORE * stride + SIDE_BYTES,
      stride,
      rows,
    }));
  }

  /** Y, Cb and Cr with video's levels. The row before each strip is still there, unless it is the first. */
  async *bands(data: Span, size: Size, { filter, endRow }: LossyOptions): Bands {
    const columns = macroblocksOver(size.width);
    const held = filter ? HELD_ROWS : 0;
    this.missingFrom = Infinity;
    for (let top = 0; top - held < size.height; top += MACROBLOCK) {
      if (top > 0) this.keepLastRows(held);
      if (top < Math.min(size.height, endRow + held, this.missingFrom)) {
        try {
          if (top === 0) await this.start(data, columns);
          await this.decodeRow(top / MACROBLOCK, columns);
          this.workspace.kernels.vp8FinishRow(this.frame, top / MACROBLOCK, filter);
        } catch (error) {
          forgiveTruncation(error, this.context);
          this.missingFrom = top;
          this.fillMissing();
        }
      }
      yield this.bandOf(top, Math.max(top - held, 0), Math.min(top + MACROBLOCK - held, size.height));
      await this.context.job.pause();
    }
  }

  private async openPartition(index: number, data: Span): Promise<void> {
    const window = (this.windows[index] ??= new Window(this.workspace, true));
    await window.open(data);
    this.workspace.kernels.vp8StartPartition(window.address);
  }

  /** Every row needs the first partition and one other, so all but the last are held. */
  private async start(data: Span, columns: number): Promise<void> {
    const { frame, context } = this;
    const { kernels } = this.workspace;
    const tag = read24(await data.read(BITSTREAM_HEAD_BYTES), 0);
    if (tag & 1 || ((tag >> 1) & 7) > MAX_VERSION)
      throw corrupt("The WebP's VP8 data is not a key frame of a known version.");
    const [luma, cb, cr] = this.planes;
    kernels.vp8StartFrame(
      frame,
      columns,
      luma.address,
      cb.address,
      cr.address,
      luma.stride,
      ROWS_BEFORE * luma.stride,
    );
    await this.openPartition(0, await data.hold(tag >> 5, context));
    this.tokenPartitions = kernels.vp8ReadHeader(frame, this.windows[0].address);
    const sizes = await data.read(3 * (this.tokenPartitions - 1));
    for (let index = 1; index < this.tokenPartitions; index++)
      await this.openPartition(index, await data.hold(read24(sizes, 3 * (index - 1)), context));
    await this.openPartition(this.tokenPartitions, data);
  }

  private async decodeRow(row: number, columns: number): Promise<void> {
    const [modes, tokens] = [this.windows[0], this.windows[1 + (row % this.tokenPartitions)]];
    for (let column = 0; column < columns;) {
      column = this.workspace.kernels.vp8DecodeRow(this.frame, modes.address, tokens.address, row, column);
      while (modes.starved) await modes.fill();
      while (tokens.starved) await tokens.fill();
    }
  }

  private keepLastRows(held: number): void {
    for (const plane of this.planes) {
      const rows = (held * plane.rows) / MACROBLOCK + 1;
      const [from, to] = [sliceRows(plane, plane.rows - rows, rows), sliceRows(plane, -rows, rows)];
      copyRows(this.workspace, from, to, plane.stride - 2 * SIDE_BYTES);
    }
  }

  private fillMissing(): void {
    for (const [index, plane] of this.planes.entries())
      this.workspace.bytes.fill(MISSING[index], plane.address, rowAddress(plane, plane.rows) - SIDE_BYTES);
  }

  /** The picture's rows from `first` to `end`, while the planes begin with its row `top`. */
  private bandOf(top: number, first: number, end: number): Band {
    return this.planes.map((plane) => {
      const step = MACROBLOCK / plane.rows;
      return sliceRows(plane, (first - top) / step, Math.ceil((end - first) / step));
    });
  }
}
