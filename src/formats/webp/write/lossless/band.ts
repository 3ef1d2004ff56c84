import type { Job } from '../../../../image/job.js';
import type { Size } from '../../../../image/picture.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import type { Effort } from './effort.js';
import { bandPixels, WINDOW_PIXELS, windowPixels } from './memory.js';

export const MAX_CACHE_BITS = 10;
const MAX_HASH_BITS = 18;
/** The tries at a copy that one call of a kernel may make. */
const TRIES_AT_ONCE = 1 << 19;
/** The pixels that a pass over rows handles between pauses. */
const PIXELS_AT_ONCE = 1 << 16;

/**
 * The rows that are being coded, with what each pixel repeats and the tokens chosen so far.
 * kernels/webp/write-lossless/tokens.ts and matches.ts describe the layouts.
 */
export class Band {
  readonly tokens: number;
  /** Free once the tokens are chosen, and then large enough for their bits. */
  readonly scratch: number;
  width = 0;
  rows = 0;
  cacheBits = 0;
  /** Where the rows lie, without gaps. */
  pixels = 0;

  private readonly window: number;
  private readonly matches: number;
  private readonly totals: number;
  private readonly cached: number;
  private readonly cache: number;
  private readonly neighbours: number;
  private readonly heads: number;
  private readonly chain: number;
  private readonly runs: number;
  private hashBits = 0;
  /** Whether pixels are indices, which take so few bits that only longer copies pay. */
  private indexed = false;
  /** The pixels in the bands before. */
  private origin = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    largest: Size,
  ) {
    const pixels = bandPixels(largest);
    // Kernels look at the row above the first, though they make no use of it.
    const margin = 4 * (Math.max(largest.width, 256) + 16);
    this.window = workspace.allocate(margin + 4 * (windowPixels(largest) + pixels)) + margin;
    this.scratch = this.matches = workspace.allocate(8 * pixels + (1 << 16));
    this.totals = this.matches + 4 * pixels;
    this.tokens = workspace.allocate(4 * pixels);
    this.cached = workspace.allocate(2 * pixels);
    this.cache = workspace.allocate(4 << MAX_CACHE_BITS);
    this.neighbours = workspace.allocate(2 * margin);
    this.heads = workspace.allocate(4 << hashBitsFor(windowPixels(largest)));
    this.chain = workspace.allocate(4 * windowPixels(largest));
    this.runs = workspace.allocate(16);
  }

  get count(): number {
    return this.width * this.rows;
  }

  /** Forgets the picture before. */
  start({ width, height }: Size, indexed: boolean): void {
    Object.assign(this, { width, indexed, rows: 0, origin: 0, hashBits: hashBitsFor(width * height) });
    this.pixels = this.window;
    this.workspace.bytes.fill(0, this.heads, this.heads + (4 << this.hashBits));
    this.workspace.kernels.vp8lListNeighbours(width, this.neighbours);
  }

  /** Moves on to the next `rows`, and gives the address to write them to. */
  advance(rows: number): number {
    const end = this.pixels + 4 * this.count;
    this.origin += this.count;
    this.rows = rows;
    this.pixels = this.window + 4 * Math.min(this.origin, WINDOW_PIXELS);
    if (this.pixels < end) this.workspace.bytes.copyWithin(this.window, end - 4 * WINDOW_PIXELS, end);
    return this.pixels;
  }

  async findMatches({ depth, enough }: Pick<Effort, 'depth' | 'enough'>): Promise<void> {
    const { pixels, count, origin, width, neighbours, heads, hashBits, chain, matches } = this;
    const span = this.indexed ? 4 : 2;
    const step = Math.min(Math.ceil(TRIES_AT_ONCE / depth), PIXELS_AT_ONCE);
    for (let index = 0; index < count; index += step) {
      const end = Math.min(index + step, count);
      // prettier-ignore
      this.workspace.kernels.vp8lFindMatches(
        pixels, index, end, count, origin, width, neighbours, heads, hashBits, chain, span, depth, enough, matches,
      );
      await this.job.pause();
    }
  }

  /** Once for each band; the first may try several sizes of cache. */
  findCached(cacheBits: number): void {
    const { bytes, kernels } = this.workspace;
    this.cacheBits = cacheBits;
    if (this.origin === 0) bytes.fill(0, this.cache, this.cache + (4 << cacheBits));
    if (cacheBits === 0) bytes.fill(0, this.cached, this.cached + 2 * this.count);
    else kernels.vp8lFindCached(this.pixels, this.count, cacheBits, this.cache, this.cached);
  }

  async parseGreedily(): Promise<void> {
    const { pixels, count, origin, width, matches, cached, tokens } = this;
    const { kernels } = this.workspace;
    // Short copies that do not pay would look cheap to the next parse, just for being common.
    const shortest = this.indexed ? 7 : 6;
    for (let index = 0; index < count; await this.job.pause()) {
      const end = Math.min(index + PIXELS_AT_ONCE, count);
      index = kernels.vp8lParseGreedily(
        pixels,
        index,
        end,
        count,
        origin,
        width,
        shortest,
        matches,
        cached,
        tokens,
      );
    }
  }

  /** Chooses the cheapest tokens at `prices`. `groupsAt` gives the groups of a row's tiles. */
  async parse(prices: number, tileBits: number, groupsAt: (y: number) => number): Promise<void> {
    const { pixels, origin, width, rows, matches, cached, runs, totals, tokens } = this;
    const { kernels, bytes, ints } = this.workspace;
    bytes.fill(0, runs, runs + 16);
    ints[totals / 4 + this.count] = 0;
    await this.eachRow((fromBottom) => {
      const y = rows - 1 - fromBottom;
      const at = y * width;
      // prettier-ignore
      kernels.vp8lParseRow(
        pixels + 4 * at, width, origin + at, matches + 4 * at, cached + 2 * at,
        groupsAt(y), tileBits, prices, runs, totals + 4 * at, tokens + 4 * at,
      );
    });
  }

  /** Calls a kernel that follows the tokens, for each row. */
  follow(kernel: (pixels: number, tokens: number, x: number, y: number) => number): Promise<void> {
    let x = 0;
    return this.eachRow((y) => {
      x = kernel(this.pixels + 4 * y * this.width, this.tokens + 4 * y * this.width, x, y);
    });
  }

  private async eachRow(work: (y: number) => void): Promise<void> {
    const step = Math.ceil(PIXELS_AT_ONCE / this.width);
    for (let top = 0; top < this.rows; top += step) {
      for (let y = top; y < Math.min(top + step, this.rows); y++) work(y);
      await this.job.pause();
    }
  }
}

const hashBitsFor = (pixels: number): number => Math.min(Math.ceil(Math.log2(pixels + 1)), MAX_HASH_BITS);
