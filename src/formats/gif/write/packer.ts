import type { Palette, Pixels } from '../../../colour/palette/index.js';
import { LZW_STATE_BYTES } from '../../../compression/lzw.js';
import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import { rowAddress, STRIP_ROWS } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { storedRows } from '../syntax.js';
import { indexBits, subBlocks } from './structure.js';

/** The colour of a transparent entry. */
export const HOLE = 0;

// The sizes of the tables of kernels/lzw/search.ts.
const COLOURS_BYTES = 4 * 256;
const LOOK_UP_BYTES = 4096;
const NEIGHBOURS_BYTES = 8 * 256;

const PIXELS_AT_ONCE = 1 << 15;

/** A code has at most 12 bits and covers a pixel or more. Clear codes add a little. */
const codeBytes = ({ width, height }: Size): number => Math.ceil(width * height * 1.51) + 16;

export const rootBitsFor = (colours: number): number => Math.max(2, indexBits(colours));

/** How far the indices may stray from the best ones. */
export interface Freedom {
  /** What is shown before the image is drawn, wherever the image has holes or may have them. */
  readonly screen: Pixels;
  /** The squared error, summed over channels, that a string of pixels may add to save a code. */
  readonly budget: number;
}

/** Maps pixels to a palette and packs the indices with LZW. */
export class Packer {
  /** The codes are held in the workspace, and outside it for the best and the latest attempt. */
  static memory(size: Size, free: boolean): number {
    return LZW_STATE_BYTES + size.width * size.height * (free ? 5 : 1) + 3 * codeBytes(size);
  }

  /** The indices that were packed last, row after row as they are stored. */
  readonly indices: number;

  private readonly state: number;
  private readonly renumbering: number;
  private readonly colours: number;
  private readonly lookUp: number;
  private readonly neighbours: number;
  private readonly options: number;
  private readonly cursor: number;
  private readonly codes: number;

  /** Only if it is `free` can it be given any freedom. */
  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    size: Size,
    private readonly interlaced: boolean,
    free: boolean,
  ) {
    this.state = workspace.allocate(LZW_STATE_BYTES);
    this.indices = workspace.allocate(size.width * size.height);
    this.renumbering = workspace.allocate(256);
    this.colours = workspace.allocate(COLOURS_BYTES);
    this.lookUp = workspace.allocate(LOOK_UP_BYTES);
    this.neighbours = workspace.allocate(NEIGHBOURS_BYTES);
    this.options = workspace.allocate(free ? 4 * size.width * size.height : 0);
    this.cursor = workspace.allocate(4);
    this.codes = workspace.allocate(codeBytes(size));
  }

  /** An image's data. `table` has every colour of the palette, in the order of the file. */
  async pack(
    pixels: Pixels,
    palette: Palette,
    table: readonly number[],
    freedom?: Freedom,
  ): Promise<Uint8Array> {
    const { kernels, bytes, ints } = this.workspace;
    const { width } = pixels;
    const { colours, lookUp, neighbours } = this;
    const hole = table.indexOf(HOLE);
    const places = [...new Uint32Array(palette.colours.buffer)].map((colour) => table.indexOf(colour));
    const renumbered = places.some((place, index) => place !== index);
    bytes.set(places, this.renumbering);
    ints.set(table, colours / 4);
    if (freedom) kernels.hashGifColours(colours, table.length, lookUp);
    if (freedom?.budget) kernels.listGifNeighbours(colours, table.length, neighbours);

    // Dithering goes from the top down, whatever the order of the rows in the file.
    const starts = new Int32Array(pixels.rows);
    [...storedRows(pixels.rows, this.interlaced)].forEach((y, place) => (starts[y] = place * width));
    for (let y = 0; y < pixels.rows; y++) {
      const [from, row] = [rowAddress(pixels, y), this.indices + starts[y]];
      palette.mapRow(from, row);
      if (renumbered) kernels.lookUpBytes(row, width, 1, this.renumbering, row);
      if (freedom) {
        const [shown, options] = [rowAddress(freedom.screen, y), this.options + 4 * starts[y]];
        kernels.listGifOptions(
          from,
          shown,
          row,
          width,
          colours,
          lookUp,
          neighbours,
          freedom.budget,
          hole >= 0,
          options,
        );
      }
      if (y % STRIP_ROWS === 0) await this.job.pause();
    }
    return this.encode(width * pixels.rows, rootBitsFor(table.length), freedom && hole);
  }

  /** Given the index of a `hole`, even -1, it searches among the options. */
  private async encode(count: number, rootBits: number, hole?: number): Promise<Uint8Array> {
    const { kernels, bytes, ints } = this.workspace;
    const { state, indices, cursor } = this;
    kernels.startLzwEncoding(state, rootBits);
    ints[cursor / 4] = 0;
    let to = this.codes;
    for (let start = 0; start < count; start += PIXELS_AT_ONCE) {
      const end = Math.min(start + PIXELS_AT_ONCE, count);
      if (hole === undefined) to = kernels.encodeLzw(state, indices + start, end - start, end === count, to);
      else to = kernels.encodeLzwOptions(state, this.options, indices, cursor, end, count, hole, to);
      await this.job.pause();
    }
    return subBlocks([rootBits], bytes.subarray(this.codes, to));
  }
}
