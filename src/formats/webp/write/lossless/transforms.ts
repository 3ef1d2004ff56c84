import type { Palette } from '../../../../colour/palette/exact.js';
import type { Job } from '../../../../image/job.js';
import type { Size } from '../../../../image/picture.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { field, type Bits } from './bits.js';
import type { PixelCoder } from './coder.js';
import { mostTiles, SLAB_BITS, SLAB_ROWS, tilesIn } from './memory.js';

const Transform = { predictor: 0, colour: 1, subtractGreen: 2, palette: 3 } as const;

/** What a tile pays for differing from its neighbours, in sixteenths of a bit. */
const MODE_PENALTY = 40;
const MULTIPLIER_PENALTY = 256;

/** A picture to be coded. */
export interface Source extends Size {
  /** Whether only green varies, as when it stands for alpha. */
  readonly greenOnly: boolean;
  /** The address of a row of RGBA bytes, good until the next is asked for. */
  rowAt(y: number): number;
}

/** Which transforms are applied. Without a palette, green is subtracted from any other colours. */
export interface Method {
  readonly palette?: Palette;
  /** The size of the predictor's tiles, if there is one. The colour transform goes with it. */
  readonly predictorBits?: number;
}

/** A small palette lets 2, 4 or 8 pixels share one. */
function bundleBitsOf({ palette }: Method): number {
  const colours = palette ? palette.colours.length / 4 : Infinity;
  return [16, 4, 2].filter((most) => colours <= most).length;
}

export const codedWidth = (source: Source, method: Method): number =>
  tilesIn(source.width, bundleBitsOf(method));

const opening = (transform: number): Bits => field(1 | (transform << 1), 3);
export const tileField = (tileBits: number): Bits => field(tileBits - 2, 3);

/** Turns the rows of a picture into those that are coded, and describes how to turn them back. */
export class Transformer {
  /** A slab of rows before prediction, after the row above it. */
  private readonly slab: number;
  private readonly indices: number;
  private readonly modes: number;
  private readonly multipliers: number;
  private crossed = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    largest: Size,
  ) {
    this.slab = workspace.allocate(16 + 4 * largest.width * (SLAB_ROWS + 1)) + 16;
    this.indices = workspace.allocate(largest.width);
    this.modes = workspace.allocate(4 * mostTiles(largest));
    this.multipliers = workspace.allocate(
      4 * tilesIn(largest.width, SLAB_BITS) * tilesIn(largest.height, SLAB_BITS),
    );
  }

  /** Transforms `rows` from `top`, which begins a slab. Call it from the top row down. */
  async apply(source: Source, method: Method, top: number, rows: number, to: number): Promise<void> {
    const stride = 4 * codedWidth(source, method);
    if (top === 0) this.crossed = false;
    for (let done = 0; done < rows; done += SLAB_ROWS) {
      const count = Math.min(SLAB_ROWS, rows - done);
      if (method.predictorBits === undefined)
        this.load(source, method, top + done, count, to + done * stride);
      else this.predict(source, method.predictorBits, top + done, count, to + done * stride);
      await this.job.pause();
    }
  }

  /** The list of transforms, once they have been applied to every row. */
  async describe(source: Source, { palette, predictorBits }: Method, coder: PixelCoder): Promise<Bits[]> {
    const parts: Bits[] = [];
    const addTiles = async (transform: number, tileBits: number, address: number): Promise<void> => {
      const across = tilesIn(source.width, tileBits);
      const tiles = this.workspace.ints.subarray(
        address / 4,
        address / 4 + across * tilesIn(source.height, tileBits),
      );
      parts.push(opening(transform), tileField(tileBits), ...(await coder.codeSmallImage(tiles, across)));
    };
    if (palette) {
      const steps = stepsBetween(palette.colours);
      parts.push(opening(Transform.palette), field(steps.length - 1, 8));
      parts.push(...(await coder.codeSmallImage(steps, steps.length)));
    } else if (!source.greenOnly) parts.push(opening(Transform.subtractGreen));
    if (predictorBits !== undefined) await addTiles(Transform.predictor, predictorBits, this.modes);
    if (this.crossed) await addTiles(Transform.colour, SLAB_BITS, this.multipliers);
    return [...parts, field(0, 1)];
  }

  private load(source: Source, method: Method, top: number, rows: number, to: number): void {
    const { kernels } = this.workspace;
    const { width } = source;
    const { palette } = method;
    const bundleBits = bundleBitsOf(method);
    for (let y = top; y < top + rows; y++, to += 4 * tilesIn(width, bundleBits)) {
      palette?.mapRow(source.rowAt(y), this.indices);
      if (!palette) kernels.vp8lFromRgba(source.rowAt(y), width, !source.greenOnly, to);
      else if (bundleBits === 0) kernels.vp8lFromBytes(this.indices, width, to);
      else kernels.vp8lBundle(this.indices, width, bundleBits, to);
    }
  }

  private predict(source: Source, tileBits: number, top: number, rows: number, to: number): void {
    const { kernels } = this.workspace;
    const { width } = source;
    const stride = 4 * width;
    const rowAt = (y: number): number => this.slab + (y - top + 1) * stride;
    const modesAt = (y: number): number => this.modes + 4 * (y >> tileBits) * tilesIn(width, tileBits);
    const first = Math.max(top - 1, 0);
    this.load(source, {}, first, top + rows - first, rowAt(first));
    for (let y = top; y < top + rows; y++) {
      if (y % (1 << tileBits) === 0) {
        // The top row of the picture has a predictor of its own.
        const start = Math.max(y, 1);
        const count = Math.min(y + (1 << tileBits), top + rows) - start;
        kernels.vp8lChooseModes(
          rowAt(start),
          width,
          count,
          tileBits,
          MODE_PENALTY,
          y && modesAt(y - 1),
          modesAt(y),
        );
      }
      kernels.vp8lPredictRow(rowAt(y), width, tileBits, y && modesAt(y), to + (y - top) * stride);
    }
    if (source.greenOnly) return;
    const step = 4 * tilesIn(width, SLAB_BITS);
    const chosen = this.multipliers + (top / SLAB_ROWS) * step;
    if (
      kernels.vp8lCrossColours(to, width, rows, SLAB_BITS, MULTIPLIER_PENALTY, top && chosen - step, chosen)
    )
      this.crossed = true;
  }
}

/** A palette is stored as the difference of each entry from the one before, with blue in the low byte. */
function stepsBetween(colours: Uint8Array): Int32Array {
  const swapped = colours.map((_, at) => colours[at % 2 ? at : at ^ 2]);
  return new Int32Array(swapped.map((level, at) => (at < 4 ? level : level - swapped[at - 4])).buffer);
}
