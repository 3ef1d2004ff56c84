import { corrupt } from '../../../image/errors.js';
import { forgive } from '../../../image/lenient.js';
import { pixelBytes, type Shape, type Size } from '../../../image/picture.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  strideFor,
  stripBytes,
  stripsOf,
  type Strip,
  type Strips,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { Inflater } from '../../../compression/inflater.js';
import { NO_MORE } from './chunks.js';
import { createExpand, expandMemory, type Expand } from './expand.js';
import type { PngParser } from './structure.js';
import { storedBytes } from '../syntax.js';

/** Adam7: where each pass starts, and its steps across and down. */
const PASSES = [
  { x: 0, y: 0, stepX: 8, stepY: 8 },
  { x: 4, y: 0, stepX: 8, stepY: 8 },
  { x: 0, y: 4, stepX: 4, stepY: 8 },
  { x: 2, y: 0, stepX: 4, stepY: 4 },
  { x: 0, y: 2, stepX: 2, stepY: 4 },
  { x: 1, y: 0, stepX: 2, stepY: 2 },
  { x: 0, y: 1, stepX: 1, stepY: 2 },
] as const;

type Pass = (typeof PASSES)[number];

const SURPLUS_BYTES = 16_384;

/** The kernel is quickest with this many rows at once. */
const GROUP_ROWS = 4;

const unknownFilter = (): Error =>
  corrupt("The PNG's pixel data is damaged: a row has a filter type that does not exist.");

/** Decodes the pixel data of a PNG: its one image, or one frame after another. */
export class RowReader {
  static memory({ storage, header }: PngParser, shape: Shape): number {
    const stored = storedBytes(storage, shape.width);
    const rows = header.progressive ? stripBytes(shape, shape.height + 1) : stripBytes(shape);
    return (
      rows +
      3 * strideFor(stored) +
      Inflater.memory(GROUP_ROWS * (stored + 1)) +
      expandMemory(shape) +
      SURPLUS_BYTES
    );
  }

  /** Whether the data ended early and `lenient` let it pass. */
  incomplete = false;
  private readonly inflater: Inflater;
  private readonly expand?: Expand;
  /** A strip, or for an interlaced file the whole image and a row for the pixels of one pass. */
  private readonly pixels: Strip;
  private readonly zeros: number;
  private readonly storedRows: readonly number[];
  private readonly surplus: Uint8Array;
  private above = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly parser: PngParser,
    private readonly shape: Shape,
  ) {
    const stored = storedBytes(parser.storage, shape.width);
    this.inflater = new Inflater(
      workspace,
      parser.context.job,
      "The PNG's pixel data",
      GROUP_ROWS * (stored + 1),
    );
    this.expand = createExpand(workspace, parser, shape);
    this.pixels = allocateStrip(workspace, shape, parser.header.progressive ? shape.height + 1 : undefined);
    [this.zeros, ...this.storedRows] = [0, 1, 2].map(() => workspace.allocate(stored));
    const surplus = workspace.allocate(SURPLUS_BYTES);
    this.surplus = workspace.bytes.subarray(surplus, surplus + SURPLUS_BYTES);
  }

  /** The image whose first data chunk has just been begun. Once all its rows have come, the file may end. */
  async *read(size: Size): Strips {
    const { chunks, header, storage } = this.parser;
    const source = chunks.pixelData(this.workspace.kernels);
    await this.inflater.begin(source, storage.cgbi ? 'none' : undefined);
    yield* header.progressive ? this.interlaced(size) : this.sequential(size);
    if (this.incomplete) return;
    await this.inflater.finish();
    while ((await source(this.surplus)) > 0);
  }

  private async *sequential({ width, height }: Size): Strips {
    const { pixels, inflater } = this;
    const count = storedBytes(this.parser.storage, width);
    this.above = this.zeros;
    for (let top = 0; top < height; top += pixels.rows) {
      const rows = Math.min(pixels.rows, height - top);
      let row = 0;
      for (
        const bytes = GROUP_ROWS * (count + 1);
        !this.expand && row + GROUP_ROWS <= rows;
        row += GROUP_ROWS
      ) {
        if (inflater.available < bytes && !(await inflater.fill(bytes))) break;
        this.decodeGroup(count, row);
      }
      for (; row < rows; row++) {
        const to = rowAddress(pixels, row);
        if (inflater.available > count || (await this.awaitRow(count))) this.decodeRow(width, count, to);
        else this.workspace.bytes.fill(0, to, to + pixels.stride);
      }
      yield sliceRows(pixels, 0, rows);
    }
  }

  private async *interlaced(size: Size): Strips {
    const { pixels, inflater } = this;
    const { lenient, job } = this.parser.context;
    if (lenient) this.workspace.bytes.fill(0, pixels.address, rowAddress(pixels, size.height));
    const passRow = rowAddress(pixels, this.shape.height);
    for (const pass of PASSES) {
      const width = Math.ceil((size.width - pass.x) / pass.stepX);
      const count = storedBytes(this.parser.storage, width);
      this.above = this.zeros;
      for (let y = pass.y; y < size.height && width > 0; y += pass.stepY) {
        if (inflater.available <= count && !(await this.awaitRow(count))) break;
        this.decodeRow(width, count, passRow, true);
        this.place(passRow, pass, y, size);
      }
      await job.pause();
    }
    yield* stripsOf(sliceRows(pixels, 0, size.height));
  }

  /** If later passes may never come, each pixel also stands in for theirs. */
  private place(from: number, pass: Pass, y: number, { width, height }: Size): void {
    const { kernels } = this.workspace;
    const { lenient } = this.parser.context;
    const bytes = pixelBytes(this.shape);
    const to = rowAddress(this.pixels, y);
    for (let x: number = pass.x; x < (lenient ? pass.stepX : pass.x + 1) && x < width; x++) {
      const count = Math.ceil((width - x) / pass.stepX);
      if (pass.stepX === 1) kernels.copyRows(from, 0, to, 0, count * bytes, 1);
      else kernels.spreadPixels(from, count, bytes, to + x * bytes, pass.stepX * bytes);
    }
    const { stride } = this.pixels;
    const below = Math.min(pass.stepY - pass.y, height - y) - 1;
    if (lenient) kernels.copyRows(to, 0, to + stride, stride, width * bytes, below);
  }

  private async awaitRow(count: number): Promise<boolean> {
    if (!this.incomplete && !(await this.inflater.fill(count + 1))) this.endEarly();
    return !this.incomplete;
  }

  private decodeGroup(count: number, row: number): void {
    const { pixels, above } = this;
    const from = this.inflater.take(GROUP_ROWS * (count + 1));
    const step = storedBytes(this.parser.storage, 1);
    if (
      !this.workspace.kernels.unfilterRows(
        from,
        above,
        rowAddress(pixels, row),
        pixels.stride,
        GROUP_ROWS,
        count,
        step,
      )
    )
      throw unknownFilter();
    this.above = rowAddress(pixels, row + GROUP_ROWS - 1);
  }

  /** A row is unfiltered right at `to`, unless it must be expanded or `to` is `reused` for the next row. */
  private decodeRow(width: number, count: number, to: number, reused = false): void {
    const { kernels } = this.workspace;
    const { expand, storedRows, above } = this;
    const row = expand || reused ? storedRows[Number(above === storedRows[0])] : to;
    const step = storedBytes(this.parser.storage, 1);
    if (!kernels.unfilterRow(this.inflater.take(count + 1), above, row, count, step)) throw unknownFilter();
    if (expand) expand(row, width, to);
    else if (reused) kernels.copyRows(row, 0, to, 0, count, 1);
    this.above = row;
  }

  private endEarly(): void {
    const { chunks, context } = this.parser;
    const error =
      chunks.type === NO_MORE
        ? chunks.reader.truncated()
        : corrupt("The PNG's pixel data is truncated: it has fewer rows than its header says.");
    forgive(error, context);
    this.incomplete = true;
  }
}
