import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import { strideFor } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { EntropyDecoder, MAX_COLOURS, tileRowBytes, tilesFrom, tilesOver } from './entropy.js';
import type { Span } from './span.js';

const Transform = { predictor: 0, colour: 1, subtractGreen: 2, indexing: 3 } as const;
const TRANSFORMS = 4;
const PALETTE_BYTES = 4 * MAX_COLOURS;

/** Each transform has a row for its results, and the predictor another for the row before. */
const rowsBytes = ({ width }: Size): number => (TRANSFORMS + 1) * strideFor(4 * width);
/** And each a place for its row of tiles or its palette. */
const tableBytes = ({ width }: Size): number => Math.max(tileRowBytes(width), PALETTE_BYTES);

/** Takes row `y`, which it leaves as it is, and gives the address of the result. */
type Undo = (from: number, y: number) => number;

const OPAQUE = 255;
const ANY_ALPHA = -1;

interface Inverse {
  readonly undo: Undo;
  /** Of what the transform leaves to be coded, if that is smaller. */
  readonly size?: Size;
  /** The alphas that the result may have, from those before, if they can change. */
  readonly alphas?: (before: readonly number[]) => readonly number[];
}

/** Decodes VP8L images of up to one size, a row at a time. */
export class LosslessDecoder {
  static memory(size: Size): number {
    return EntropyDecoder.memory(size) + rowsBytes(size) + TRANSFORMS * tableBytes(size);
  }

  private readonly entropy: EntropyDecoder;
  private readonly rows: number;
  private readonly tables: number;
  /** In the order in which they are run. */
  private inverses: Inverse[] = [];
  private y = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly largest: Size,
    job: Job,
  ) {
    this.rows = workspace.allocate(rowsBytes(largest));
    this.tables = workspace.allocate(TRANSFORMS * tableBytes(largest));
    this.entropy = new EntropyDecoder(workspace, largest, job);
  }

  /** `data` begins with the transforms, after any header. */
  async start(data: Span, { width, height }: Size): Promise<void> {
    const { entropy } = this;
    await entropy.open(data);
    this.inverses = [];
    this.y = 0;
    const seen = new Set<number>();
    let coded = { width, height };
    while (entropy.readBits(1)) {
      const transform = entropy.readBits(2);
      if (seen.has(transform)) throw await entropy.damage('it has a transform twice');
      seen.add(transform);
      const inverse = await this.readTransform(transform, coded);
      this.inverses.unshift(inverse);
      coded = inverse.size ?? coded;
    }
    await entropy.start(coded, true);
  }

  /** After `start`, whether the codes and transforms leave every pixel opaque. */
  get opaque(): boolean {
    let alphas: readonly number[] = [...this.entropy.literalAlphas];
    for (const inverse of this.inverses) alphas = inverse.alphas?.(alphas) ?? alphas;
    return alphas.every((alpha) => alpha === OPAQUE);
  }

  /** The address of the next row, which is good until the one after is asked for. Its words are ARGB. */
  async nextRow(): Promise<number> {
    let row = await this.entropy.nextRow();
    for (const { undo } of this.inverses) row = undo(row, this.y);
    this.y++;
    return row;
  }

  private async readTransform(transform: number, size: Size): Promise<Inverse> {
    const { entropy, largest } = this;
    const { kernels, ints } = this.workspace;
    const { width, height } = size;
    const stride = strideFor(4 * largest.width);
    const to = this.rows + (transform + 1) * stride;
    const table = this.tables + transform * tableBytes(largest);

    if (transform === Transform.subtractGreen) {
      return {
        undo(from) {
          kernels.vp8lAddGreen(from, to, width);
          return to;
        },
      };
    }
    if (transform === Transform.indexing) {
      const colours = entropy.readBits(8) + 1;
      await entropy.start({ width: colours, height: 1 }, false);
      kernels.vp8lSumPalette(await entropy.nextRow(), colours, table);
      const bundleBits = [16, 4, 2].filter((most) => colours <= most).length;
      return {
        size: { width: tilesOver(width, bundleBits), height },
        alphas: () => Array.from(ints.subarray(table / 4, table / 4 + colours), (colour) => colour >>> 24),
        undo(from) {
          kernels.vp8lLookUp(from, to, width, table, bundleBits);
          return to;
        },
      };
    }
    const tiles = await entropy.readTiles(size);
    // The first prediction is opaque, and so is any that is made from opaque pixels.
    const predicted: Inverse['alphas'] = (before) =>
      before.map((alpha) => (alpha === 0 ? OPAQUE : ANY_ALPHA));
    return {
      alphas: transform === Transform.predictor ? predicted : undefined,
      undo: (from, y) => {
        const row = tilesFrom(tiles, y);
        if (row) ints.set(row, table / 4);
        if (transform === Transform.colour) {
          kernels.vp8lMixColours(from, to, width, table, tiles.bits);
          return to;
        }
        const [upper, current] = y % 2 ? [to, this.rows] : [this.rows, to];
        kernels.vp8lUnpredict(from, y > 0 ? upper : 0, current, width, table, tiles.bits);
        return current;
      },
    };
  }
}
