import type { Size } from '../../../../image/picture.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { MAX_CACHE_BITS, type Band } from './band.js';
import { mostTiles, SMALLEST_TILE_BITS, tilesIn } from './memory.js';

// The layouts of kernels/webp/write-lossless/tokens.ts.
export const MAX_GROUPS = 16;
const FIRST_DISTANCE = 3 * 256;
const FIRST_LENGTH = FIRST_DISTANCE + 40 + 256;
const MAX_SYMBOLS = FIRST_LENGTH + 24 + (1 << MAX_CACHE_BITS);
export const GROUP_BYTES = 4 * MAX_SYMBOLS;

/** What a tile pays for each neighbour in another group, in sixteenths of a bit. */
const PENALTY = 48;
/** The share of its tokens that a greedy parse is supposed to have missed as short copies. */
const SHORT_COPIES = 1 / 32;

/** Sorts the tiles of a band into groups that each get their own codes, by k-means with bits as the distance. */
export class Groups {
  count = 1;
  tileBits = 0;
  readonly counts: number;
  readonly prices: number;

  private readonly map: number;
  private readonly paid: number;
  private readonly bills: number;
  /** The counts of an empty group. */
  private readonly nothing: number;
  private across = 0;
  private tiles = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly band: Band,
    largest: Size,
  ) {
    const tiles = Math.max(mostTiles(largest), 256);
    this.counts = workspace.allocate(MAX_GROUPS * GROUP_BYTES);
    this.nothing = workspace.allocate(GROUP_BYTES);
    this.prices = workspace.allocate(2 * MAX_GROUPS * MAX_SYMBOLS);
    this.map = workspace.allocate(tiles);
    this.paid = workspace.allocate(4 * tiles);
    this.bills = workspace.allocate(4 * MAX_GROUPS * tilesIn(largest.width, SMALLEST_TILE_BITS));
  }

  /** The group of each tile, row after row. */
  get ofTiles(): Uint8Array {
    return this.workspace.bytes.subarray(this.map, this.map + this.tiles);
  }

  /** The address of the groups of the tiles that row `y` crosses. */
  readonly at = (y: number): number => this.map + (y >> this.tileBits) * this.across;

  countsOf(group: number): number {
    return this.counts + group * GROUP_BYTES;
  }

  /** Puts all tiles of the band in one group. */
  unite(tileBits: number): void {
    this.tileBits = tileBits;
    this.across = tilesIn(this.band.width, tileBits);
    this.tiles = this.across * tilesIn(this.band.rows, tileBits);
    this.count = 1;
    this.ofTiles.fill(0);
  }

  /** Counts the symbols of the band's tokens. */
  tally(): Promise<void> {
    const { kernels, bytes } = this.workspace;
    const { band, tileBits, counts } = this;
    bytes.fill(0, counts, this.countsOf(this.count));
    return band.follow((pixels, tokens, x, y) =>
      kernels.vp8lCountRow(pixels, tokens, x, band.width, this.at(y), tileBits, counts),
    );
  }

  /** About the bits that a group takes, alone or merged with `other`. Its codes count for `shareOfCodes`. */
  bitsOf(group: number, other?: number, shareOfCodes = 1): number {
    const added = other === undefined ? this.nothing : this.countsOf(other);
    return this.workspace.kernels.vp8lEstimateBits(
      this.countsOf(group),
      added,
      this.band.cacheBits,
      shareOfCodes,
    );
  }

  /** A greedy parse makes no short copies, so at its prices no later one would either. */
  encourageShortCopies(): void {
    const counts = this.workspace.ints.subarray(this.counts / 4, this.counts / 4 + MAX_SYMBOLS);
    let tokens = 0;
    for (let symbol = FIRST_LENGTH - 256; symbol < MAX_SYMBOLS; symbol++) tokens += counts[symbol];
    for (let rank = 0; rank < 4; rank++) {
      const supposed = Math.ceil((tokens * SHORT_COPIES) / (rank + 1));
      counts[FIRST_LENGTH + rank] += supposed;
      counts[FIRST_DISTANCE + rank] += supposed;
    }
  }

  setPrices(): void {
    for (let group = 0; group < this.count; group++)
      this.workspace.kernels.vp8lSetPrices(
        this.countsOf(group),
        this.band.cacheBits,
        this.prices + 2 * group,
      );
  }

  /** Splits the one group into `count`, by how many bits each tile takes. */
  async split(count: number): Promise<void> {
    await this.moveTiles();
    const paid = this.workspace.ints.subarray(this.paid / 4, this.paid / 4 + this.tiles);
    const sorted = paid.toSorted();
    const busy = sorted.subarray(sorted.lastIndexOf(0) + 1);
    const limits = Array.from(
      { length: count - 1 },
      (_, rank) => busy[Math.floor(((rank + 1) * busy.length) / count)],
    );
    const { ofTiles } = this;
    for (let tile = 0; tile < paid.length; tile++) {
      let group = 0;
      while (group < count - 1 && paid[tile] >= limits[group]) group++;
      ofTiles[tile] = group;
    }
    this.count = count;
    await this.tally();
  }

  /** Moves each tile to the group that codes it best, and counts again. */
  async regroup(): Promise<void> {
    await this.moveTiles();
    await this.tally();
  }

  /** Merges groups for as long as that saves bits, which also rids us of the empty ones. */
  merge(): void {
    const { ints } = this.workspace;
    const live = Array.from({ length: this.count }, (_, group) => group);
    const own = live.map((group) => this.bitsOf(group));
    const gainOf = (a: number, b: number): number => own[a] + own[b] - this.bitsOf(a, b);
    let pairs = live.flatMap((b) => live.slice(0, b).map((a) => ({ a, b, gain: gainOf(a, b) })));
    let heirs = [...live];
    while (pairs.length > 0) {
      const { a, b, gain } = pairs.reduce((best, pair) => (pair.gain > best.gain ? pair : best));
      if (gain <= 0) break;
      const [to, from] = [this.countsOf(a) / 4, this.countsOf(b) / 4];
      for (let symbol = 0; symbol < MAX_SYMBOLS; symbol++) ints[to + symbol] += ints[from + symbol];
      own[a] += own[b] - gain;
      live.splice(live.indexOf(b), 1);
      heirs = heirs.map((heir) => (heir === b ? a : heir));
      pairs = pairs.filter((pair) => pair.a !== b && pair.b !== b);
      for (const pair of pairs) if (pair.a === a || pair.b === a) pair.gain = gainOf(pair.a, pair.b);
    }
    this.renumber(live, heirs);
  }

  private renumber(live: readonly number[], heirs: readonly number[]): void {
    const { bytes } = this.workspace;
    const { ofTiles } = this;
    const places = heirs.map((heir) => live.indexOf(heir));
    live.forEach((group, place) =>
      bytes.copyWithin(this.countsOf(place), this.countsOf(group), this.countsOf(group + 1)),
    );
    for (let tile = 0; tile < ofTiles.length; tile++) ofTiles[tile] = places[ofTiles[tile]];
    this.count = live.length;
  }

  private moveTiles(): Promise<void> {
    const { kernels } = this.workspace;
    const { band, tileBits, across, bills, prices, count } = this;
    this.setPrices();
    return band.follow((pixels, tokens, x, y) => {
      const next = kernels.vp8lBillRow(pixels, tokens, x, band.width, tileBits, prices, bills);
      if ((y + 1) % (1 << tileBits) === 0 || y + 1 === band.rows) {
        const groups = this.at(y);
        const above = groups > this.map ? groups - across : 0;
        kernels.vp8lSettleBills(
          bills,
          across,
          count,
          PENALTY,
          above,
          groups,
          this.paid + 4 * (groups - this.map),
        );
      }
      return next;
    });
  }
}
