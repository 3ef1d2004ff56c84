import { corrupt } from '../../../image/errors.js';
import type { ReadContext } from '../../../image/format.js';
import { sameSize, type Shape, type Size } from '../../../image/picture.js';
import type { Bands } from '../../../image/planar.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  strideFor,
  stripBytes,
  type Strip,
  type Strips,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { BITSTREAM_HEAD_BYTES, bitstreamFacts, LOSSLESS_HEAD_BYTES } from '../riff.js';
import { LosslessDecoder } from './lossless.js';
import { LossyDecoder, type LossyOptions } from './lossy.js';
import { forgiveTruncation, type Span } from './span.js';
import type { Bitstream, Coded } from './structure.js';

/** The first byte of an ALPH chunk has two bits for each of these. */
const AlphaField = { compression: 0, filter: 2 } as const;
const RAW = 0;
const LOSSLESS = 1;

const MID_GREY = 128;

export async function checkSize({ type, data }: Bitstream, size: Size): Promise<void> {
  const head = await data.peek(type === 'VP8L' ? LOSSLESS_HEAD_BYTES : BITSTREAM_HEAD_BYTES);
  if (!sameSize(bitstreamFacts({ type, data: head }), size))
    throw corrupt("The WebP's pixel data is not of the size that its header gives.");
}

export const needsLossy = ({ bitstream }: Coded): boolean => bitstream.type === 'VP8 ';
export const needsLossless = (coded: Coded): boolean => !needsLossy(coded) || coded.alpha !== undefined;

/** Decodes a still image, or the frames of an animation one by one, into RGB or RGBA. */
export class PictureDecoder {
  static memory(shape: Shape, pictures: readonly Coded[]): number {
    const lossy = pictures.some(needsLossy) ? LossyDecoder.memory(shape) : 0;
    const lossless = pictures.some(needsLossless) ? LosslessDecoder.memory(shape) : 0;
    return stripBytes(shape) + 2 * strideFor(shape.width) + lossy + lossless;
  }

  private readonly buffer: Strip;
  /** Two rows, used in turn. */
  private readonly alpha: Strip;
  private lossy?: LossyDecoder;
  private lossless?: LosslessDecoder;

  /** No picture is larger than `shape`, and all get its channels. */
  constructor(
    private readonly workspace: Workspace,
    private readonly shape: Shape,
    private readonly context: ReadContext,
  ) {
    const stride = strideFor(shape.width);
    this.buffer = allocateStrip(workspace, shape);
    this.alpha = { address: workspace.allocate(2 * stride), stride, rows: 2 };
  }

  /** Rows from `endRow` on may hold anything. */
  async *strips(coded: Coded, size: Size, endRow = size.height): Strips {
    yield* needsLossy(coded)
      ? this.lossyStrips(coded, size, endRow)
      : this.losslessStrips(coded, size, endRow);
    await finish(coded.bitstream, this.context);
  }

  private async startLossless(data: Span, size: Size): Promise<LosslessDecoder> {
    this.lossless ??= new LosslessDecoder(this.workspace, this.shape, this.context.job);
    await this.lossless.start(data, size);
    return this.lossless;
  }

  /** What a file lacks is transparent, or grey if it cannot be. */
  private fillMissing(row: number): void {
    this.workspace.bytes.fill(this.shape.channels === 4 ? 0 : MID_GREY, row, row + this.buffer.stride);
  }

  private async *losslessStrips({ bitstream: { data } }: Coded, size: Size, endRow: number): Strips {
    const { buffer, context } = this;
    let decoder: LosslessDecoder | undefined;
    let whole = true;
    for (let top = 0; top < size.height; top += buffer.rows) {
      const rows = Math.min(buffer.rows, size.height - top);
      for (let row = 0; row < Math.min(rows, endRow - top); row++) {
        const to = rowAddress(buffer, row);
        try {
          if (top + row === 0) {
            await data.read(LOSSLESS_HEAD_BYTES);
            decoder = await this.startLossless(data, size);
          }
          if (whole && decoder)
            this.workspace.kernels.vp8lTakeRgb(await decoder.nextRow(), to, size.width, this.shape.channels);
        } catch (error) {
          forgiveTruncation(error, context);
          whole = false;
        }
        if (!whole) this.fillMissing(to);
      }
      yield sliceRows(buffer, 0, rows);
      await context.job.pause();
    }
  }

  /** Gives the function that gives the address of each row of alpha in turn. */
  private async startAlpha(data: Span, size: Size): Promise<(y: number) => Promise<number>> {
    const { kernels, bytes } = this.workspace;
    const [fields] = await data.read(1);
    const [compression, filter] = [(fields >> AlphaField.compression) & 3, (fields >> AlphaField.filter) & 3];
    if (compression !== RAW && compression !== LOSSLESS)
      throw corrupt("The WebP's alpha is compressed in no known way.");
    const decoder = compression === LOSSLESS && (await this.startLossless(data, size));
    return async (y) => {
      const [row, upper] = [rowAddress(this.alpha, y % 2), rowAddress(this.alpha, 1 - (y % 2))];
      if (decoder) kernels.vp8lTakeGreen(await decoder.nextRow(), row, size.width);
      else bytes.set(await data.read(size.width), row);
      if (filter) kernels.webpUnfilterAlpha(filter, row, y > 0 ? upper : 0, size.width);
      return row;
    };
  }

  private async *lossyStrips({ bitstream, alpha }: Coded, size: Size, endRow: number): Strips {
    const { workspace, buffer, context } = this;
    const { width, height } = size;
    const lossy = (this.lossy ??= new LossyDecoder(workspace, this.shape, context));
    const opaque = this.shape.channels === 4 ? this.alpha.address : 0;
    if (opaque) workspace.bytes.fill(255, opaque, opaque + width);
    let nextAlpha: ((y: number) => Promise<number>) | undefined;
    let whole = true;
    let [y, top] = [0, 0];
    for await (const [luma, cb, cr] of lossy.bands(bitstream.data, size, {
      filter: true,
      endRow: endRow + 2,
    })) {
      // A band's last row needs chroma from the next band.
      for (const end = top + luma.rows; y < (end < height ? end - 1 : end); y++) {
        const to = rowAddress(buffer, y % buffer.rows);
        let alphaRow = opaque;
        try {
          if (alpha && y === 0) nextAlpha = await this.startAlpha(alpha, size);
          if (nextAlpha && whole && y < endRow) alphaRow = await nextAlpha(y);
        } catch (error) {
          forgiveTruncation(error, context);
          whole = false;
        }
        const near = y >> 1;
        const far = Math.min(Math.max(near + (y % 2 ? 1 : -1), 0), (height - 1) >> 1);
        const [nearRow, farRow] = [rowAddress(cb, near - top / 2), rowAddress(cb, far - top / 2)];
        if (!whole || y >= lossy.missingFrom) this.fillMissing(to);
        else if (y < endRow)
          workspace.kernels.vp8RowToRgb(
            rowAddress(luma, y - top),
            nearRow,
            farRow,
            cr.address - cb.address,
            alphaRow,
            width,
            to,
          );
        if ((y + 1) % buffer.rows === 0 || y + 1 === height)
          yield sliceRows(buffer, 0, (y % buffer.rows) + 1);
      }
      top += luma.rows;
    }
  }
}

/** A file that is cut short is refused even if the part that was wanted is there. */
async function finish({ data }: Bitstream, context: ReadContext): Promise<void> {
  await data.skipRest().catch((error: unknown) => forgiveTruncation(error, context));
}

/** The planes of a lossy still image. */
export async function* lossyBands(
  workspace: Workspace,
  bitstream: Bitstream,
  size: Size,
  options: LossyOptions,
  context: ReadContext,
): Bands {
  yield* new LossyDecoder(workspace, size, context).bands(bitstream.data, size, options);
  await finish(bitstream, context);
}
