import { corrupt, unsupported, type ScanlineError } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Span } from './span.js';
import { Window } from './window.js';

/** A copy reaches back at most this many pixels, and is at most `MAX_COPY` long. */
const MAX_DISTANCE = 1 << 20;
const MAX_COPY = 4096;
const MAX_WIDTH = 1 << 14;
/** A lap ends with a whole row, and is long enough that no copy overwrites what may still be copied. */
const HISTORY_PIXELS = MAX_DISTANCE + 2 * MAX_COPY + MAX_WIDTH;

/** A palette is an image too, and may be larger than its picture. */
export const MAX_COLOURS = 256;

const MAX_CACHE_BITS = 11;
const MIN_TILE_BITS = 2;
const MAX_TILE_BITS = 9;

/** Holds what kernels/webp/read-lossless/codes.ts lays out, with the largest colour cache. */
const GROUP_BYTES = 12 * 1024;
/** Groups in use. The format allows 65536, but so many would not fit what a workspace has to spare. */
const MAX_GROUPS = 5000;

/** From `vp8lLiteralAlpha`. */
const NO_LITERALS = -2;

/** An image with a pixel for each tile of another. */
export interface Tiles {
  readonly bits: number;
  readonly columns: number;
  readonly pixels: Int32Array;
}

export const tilesOver = (pixels: number, bits: number): number => (pixels + (1 << bits) - 1) >> bits;

/** The most bytes in a row of tiles. */
export const tileRowBytes = (width: number): number => 4 * tilesOver(width, MIN_TILE_BITS);

/** The row of tiles that begins at row `y` of their image, if one does. */
export function tilesFrom({ bits, columns, pixels }: Tiles, y: number): Int32Array | undefined {
  return y % (1 << bits) === 0
    ? pixels.subarray((y >> bits) * columns, ((y >> bits) + 1) * columns)
    : undefined;
}

const historyBytes = ({ width, height }: Size): number =>
  4 * (Math.min(Math.max(width * height, MAX_COLOURS), HISTORY_PIXELS) + MAX_COPY);

/** Reads the entropy-coded images of a VP8L stream, one after the other and each a row at a time. */
export class EntropyDecoder {
  /** More groups of codes, and images of tiles, are paid for as they are met. */
  static memory(size: Size): number {
    return (
      Window.MEMORY + historyBytes(size) + (4 << MAX_CACHE_BITS) + tileRowBytes(size.width) + 2 * GROUP_BYTES
    );
  }

  /** The alphas that the current image's literals may have. A negative one stands for any. */
  readonly literalAlphas = new Set<number>();

  private readonly window: Window;
  private readonly history: number;
  private readonly cache: number;
  /** The address of each tile's group, for the current row. */
  private readonly groupRow: number;
  /** The first takes the codes that no tile uses. */
  private readonly groups: number[];
  private tileBytes = 0;
  private reservedTileBytes = 0;

  // The current image.
  private size: Size = { width: 0, height: 0 };
  private cacheBits = 0;
  /** Each pixel is the address of a group. */
  private groupTiles?: Tiles;
  private y = 0;
  private row = 0;
  /** The end of what has been decoded. */
  private end = 0;
  /** The bytes that the history held when it last started over. */
  private lap = 0;

  constructor(
    private readonly workspace: Workspace,
    largest: Size,
    private readonly job: Job,
  ) {
    this.window = new Window(workspace, false);
    this.cache = workspace.allocate(4 << MAX_CACHE_BITS);
    this.groupRow = workspace.allocate(tileRowBytes(largest.width));
    this.groups = [workspace.allocate(GROUP_BYTES), workspace.allocate(GROUP_BYTES)];
    this.history = workspace.allocate(historyBytes(largest));
  }

  async open(data: Span): Promise<void> {
    this.tileBytes = 0;
    await this.window.open(data);
  }

  /** Up to 8. */
  readBits(count: number): number {
    return this.window.readBits(count);
  }

  /** The error for something that is not valid, unless it was read from past the end of the data. */
  async damage(what: string): Promise<ScanlineError> {
    while (this.window.starved) await this.window.fill();
    return corrupt(`The WebP's lossless data is damaged: ${what}.`);
  }

  /** Reads the size of the tiles over an image of `size`, and their image. */
  async readTiles({ width, height }: Size): Promise<Tiles> {
    const bits = this.readBits(3) + MIN_TILE_BITS;
    const [columns, rows] = [tilesOver(width, bits), tilesOver(height, bits)];
    await this.start({ width: columns, height: rows }, false);
    this.tileBytes += 4 * columns * rows;
    if (this.tileBytes > this.reservedTileBytes) {
      await this.job.reserve(this.tileBytes - this.reservedTileBytes, "the WebP's transforms");
      this.reservedTileBytes = this.tileBytes;
    }
    const pixels = new Int32Array(columns * rows);
    for (let y = 0; y < rows; y++) {
      const first = (await this.nextRow()) / 4;
      pixels.set(this.workspace.ints.subarray(first, first + columns), y * columns);
      await this.job.pause();
    }
    return { bits, columns, pixels };
  }

  /** Reads what comes before an image's pixels. Only the `main` one may have more than one group of codes. */
  async start(size: Size, main: boolean): Promise<void> {
    const cacheBits = this.readBits(1) ? this.readBits(4) : undefined;
    if (cacheBits === 0 || (cacheBits ?? 0) > MAX_CACHE_BITS)
      throw await this.damage('its colour cache has no valid size');
    const tiles = main && this.readBits(1) ? await this.readTiles(size) : undefined;
    this.size = size;
    this.cacheBits = cacheBits ?? 0;
    this.groupTiles = tiles;
    this.literalAlphas.clear();
    this.y = this.lap = 0;
    this.row = this.end = this.history;
    const { bytes, ints, kernels } = this.workspace;
    bytes.fill(0, this.cache, this.cache + (4 << this.cacheBits));
    if (!tiles)
      ints.fill(this.groups[1], this.groupRow / 4, this.groupRow / 4 + tilesOver(size.width, MAX_TILE_BITS));
    for (const group of tiles ? await this.placeGroups(tiles) : [this.groups[1]]) {
      while (this.window.starved) await this.window.fill();
      if (!kernels.vp8lReadGroup(this.window.address, group || this.groups[0], this.cacheBits))
        throw await this.damage('a prefix code is not complete');
      const alpha = group ? kernels.vp8lLiteralAlpha(group) : NO_LITERALS;
      if (alpha !== NO_LITERALS) this.literalAlphas.add(alpha);
      await this.job.pause();
    }
    while (this.window.starved) await this.window.fill();
  }

  /** The address of the next row, which is good until the one after is asked for. Its words are ARGB. */
  async nextRow(): Promise<number> {
    const { window, history, groupRow, groupTiles, cache, cacheBits } = this;
    const { bytes, ints, kernels } = this.workspace;
    const { width, height } = this.size;
    if (this.row + 4 * width > history + 4 * HISTORY_PIXELS) {
      bytes.copyWithin(history, this.row, this.end);
      this.lap = this.row - history;
      this.row -= this.lap;
      this.end -= this.lap;
    }
    const groups = groupTiles && tilesFrom(groupTiles, this.y);
    if (groups) ints.set(groups, groupRow / 4);
    const { row } = this;
    const tileBits = groupTiles?.bits ?? MAX_TILE_BITS;
    this.row += 4 * width;
    while (this.end < this.row) {
      this.end = kernels.vp8lDecodeRow(
        window.address,
        history,
        this.lap,
        row,
        this.end,
        width,
        groupRow,
        tileBits,
        cache,
        cacheBits,
      );
      if (this.end === 0) throw await this.damage('a copy begins before the image');
      while (window.starved) await window.fill();
    }
    if (++this.y === height && this.end > this.row) throw await this.damage('a copy ends after the image');
    return row;
  }

  /** Replaces each tile's number by its group's address. Gives those in the order of the file, 0 if not used. */
  private async placeGroups({ pixels }: Tiles): Promise<Int32Array> {
    let count = 0;
    for (let index = 0; index < pixels.length; index++) {
      pixels[index] = (pixels[index] >> 8) & 0xffff;
      count = Math.max(count, pixels[index] + 1);
    }
    const addresses = new Int32Array(count);
    for (let index = 0, used = 0; index < pixels.length; index++) {
      const number = pixels[index];
      if (addresses[number] === 0) addresses[number] = this.groups[++used] ?? (await this.addGroup());
      pixels[index] = addresses[number];
    }
    return addresses;
  }

  private async addGroup(): Promise<number> {
    if (this.groups.length > MAX_GROUPS)
      throw unsupported(`The lossless WebP uses more than ${MAX_GROUPS} groups of prefix codes.`);
    await this.job.reserve(GROUP_BYTES, "the WebP's prefix codes");
    const group = this.workspace.allocate(GROUP_BYTES);
    this.groups.push(group);
    return group;
  }
}
