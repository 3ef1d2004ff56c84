import type { Job } from '../../../../image/job.js';
import type { Size } from '../../../../image/picture.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { Band } from './band.js';
import { field, type Bits } from './bits.js';
import type { Effort } from './effort.js';
import { GROUP_BYTES, Groups, MAX_GROUPS } from './groups.js';

/** Tiles so large that a band is a single one. */
const NO_TILES = 14;
/** A group is started for every so many bits of a band. Fewer would not pay for its codes. */
const BITS_FOR_GROUP = 12_000;
const QUICK_SEARCH = { depth: 2, enough: 2 };

export interface CodedBand {
  /** The codes of its groups. */
  readonly codes: Bits;
  readonly tokens: Bits;
}

export interface Estimate {
  readonly bits: number;
  readonly cacheBits: number;
}

export const cacheField = (cacheBits: number): Bits =>
  cacheBits ? field(1 | (cacheBits << 1), 5) : field(0, 1);

/** Codes pixels as literals, copies and recalled colours, with prefix codes. */
export class PixelCoder {
  readonly band: Band;
  readonly groups: Groups;
  private readonly codes: number;
  private readonly cursor: number;

  constructor(
    private readonly workspace: Workspace,
    job: Job,
    largest: Size,
    private readonly effort: Effort,
  ) {
    this.band = new Band(workspace, job, largest);
    this.groups = new Groups(workspace, this.band, largest);
    this.codes = workspace.allocate(MAX_GROUPS * GROUP_BYTES);
    this.cursor = workspace.allocate(4);
  }

  /** Roughly what the first band would take with the best of some sizes of cache, as the `share` of a picture. */
  async estimate(cacheSizes: readonly number[], share: number): Promise<Estimate> {
    await this.band.findMatches(QUICK_SEARCH);
    return this.tryCaches(cacheSizes, share);
  }

  /**
   * Codes the rows that are in the band. Without `tileBits` it is one group. Only the first band of a
   * picture may have a choice of `cacheSizes`.
   */
  async codeBand(cacheSizes: readonly number[], tileBits?: number): Promise<CodedBand> {
    const { band, groups, effort } = this;
    await band.findMatches(effort);
    const cacheBits = cacheSizes.length > 1 ? (await this.tryCaches(cacheSizes, 1)).cacheBits : cacheSizes[0];
    await this.parseGreedily(cacheBits, tileBits ?? NO_TILES);
    if (effort.parses > 0) await this.parse(true);
    const wanted = Math.min(Math.floor(groups.bitsOf(0) / BITS_FOR_GROUP), MAX_GROUPS);
    if (tileBits !== undefined && wanted > 1 && effort.regroupings > 0) {
      await groups.split(wanted);
      for (let round = 0; round < effort.regroupings; round++) await groups.regroup();
      groups.merge();
    }
    for (let round = 1; round < effort.parses; round++) {
      await this.parse(false);
      if (groups.count > 1) await groups.regroup();
    }
    groups.merge();
    return this.write();
  }

  /** Codes a palette, or the image that a picture's tiles make. */
  async codeSmallImage(pixels: Int32Array, width: number): Promise<Bits[]> {
    const height = pixels.length / width;
    this.band.start({ width, height }, true);
    this.workspace.ints.set(pixels, this.band.advance(height) / 4);
    const { codes, tokens } = await this.codeBand([0]);
    return [cacheField(0), codes, tokens];
  }

  private async tryCaches(cacheSizes: readonly number[], share: number): Promise<Estimate> {
    let best = { bits: Infinity, cacheBits: 0 };
    for (const cacheBits of cacheSizes) {
      await this.parseGreedily(cacheBits, NO_TILES);
      const bits = this.groups.bitsOf(0, undefined, share);
      if (bits < best.bits) best = { bits, cacheBits };
    }
    return best;
  }

  private async parseGreedily(cacheBits: number, tileBits: number): Promise<void> {
    this.band.findCached(cacheBits);
    await this.band.parseGreedily();
    this.groups.unite(tileBits);
    await this.groups.tally();
  }

  private async parse(afterGreedy: boolean): Promise<void> {
    const { band, groups } = this;
    if (afterGreedy) groups.encourageShortCopies();
    groups.setPrices();
    await band.parse(groups.prices, groups.tileBits, groups.at);
    await groups.tally();
  }

  private async write(): Promise<CodedBand> {
    const { band, groups, cursor } = this;
    const { kernels } = this.workspace;
    const { width, cacheBits, scratch } = band;
    this.rewind();
    for (let group = 0; group < groups.count; group++)
      kernels.vp8lPutCodes(
        groups.countsOf(group),
        cacheBits,
        this.codes + group * GROUP_BYTES,
        cursor,
        scratch,
      );
    const codes = this.written();
    this.rewind();
    await band.follow((pixels, tokens, x, y) =>
      kernels.vp8lPutRow(
        pixels,
        tokens,
        x,
        width,
        groups.at(y),
        groups.tileBits,
        this.codes,
        cursor,
        scratch,
      ),
    );
    return { codes, tokens: this.written() };
  }

  private rewind(): void {
    this.workspace.ints[this.cursor / 4] = 0;
    this.workspace.bytes[this.band.scratch] = 0;
  }

  private written(): Bits {
    const { scratch } = this.band;
    const length = this.workspace.ints[this.cursor / 4];
    return { bytes: this.workspace.bytes.slice(scratch, scratch + Math.ceil(length / 8)), length };
  }
}
