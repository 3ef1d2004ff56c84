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

/** Decodes VP8L images of up to one size, a row at a time. */
export class LosslessDecoder {
  static memory(size: Size): number {
    return EntropyDecoder.memory(size) + rowsBytes(size) + TRANSFORMS * tableBytes(size);
  }

  private readonly entropy: EntropyDecoder;
  private readonly rows: number;
  private readonly tables: number;
  /** In the order in which they are run. */
  private undoings: Undo[] = [];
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
    this.undoings = [];
    this.y = 0;
    const seen = new Set<number>();
    let coded = { width, height };
    while (entropy.readBits(1)) {
      const transform = entropy.readBits(2);
      if (seen.has(transform)) throw await entropy.damage('it has a transform twice');
      seen.add(transform);
      const { undo, size = coded } = await this.readTransform(transform, coded);
      this.undoings.unshift(undo);
      coded = size;
    }
    await entropy.start(coded, true);
  }

  /** The address of the next row, which is good until the one after is asked for. Its words are ARGB. */
  async nextRow(): Promise<number> {
    let row = await this.entropy.nextRow();
    for (const undo of this.undoings) row = undo(row, this.y);
    this.y++;
    return row;
  }

  /** Also gives the size of what the transform leaves to be coded, if that is smaller. */
  private async readTransform(transform: number, size: Size): Promise<{ undo: Undo; size?: Size }> {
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
        undo(from) {
          kernels.vp8lLookUp(from, to, width, table, bundleBits);
          return to;
        },
      };
    }
    const tiles = await entropy.readTiles(size);
    return {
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
