import type { Job } from '../../../image/job.js';
import type { Region, Size } from '../../../image/picture.js';
import { rowAddress } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { EncodeOptions } from '../../../image/format.js';
import { MAX_COLOURS, Quantiser, type Palette, type Pixels } from '../../../colour/palette/index.js';
import { descriptorBlock, indexBits, subBlocks } from './structure.js';
import { LZW_STATE_BYTES } from '../../../compression/lzw.js';
import { storedRows } from '../syntax.js';

/** The colour of a transparent entry. */
const HOLE = 0;

/** A code has at most 12 bits and covers a pixel or more. Clear codes add a little. */
const codeBytes = ({ width, height }: Size): number => Math.ceil(width * height * 1.51) + 16;

export interface CompressedImage {
  /** From the descriptor to the end of the data. */
  readonly blocks: readonly Uint8Array[];
  readonly transparent?: number;
  /** The colours that it needs added to the global palette. */
  readonly additions: readonly number[];
}

const lengthOf = ({ blocks }: CompressedImage): number => blocks.reduce((sum, { length }) => sum + length, 0);

/** Turns rectangles of RGBA pixels into GIF images. */
export class Compressor {
  static memory(size: Size): number {
    // The codes are held in the workspace, and outside it for each of two attempts.
    return Quantiser.memory(size.width) + LZW_STATE_BYTES + size.width * size.height + 3 * codeBytes(size);
  }

  /** Grows by the colours of each image that fits in, which saves that image a palette of its own. */
  private readonly globalColours: number[] = [];
  private closed = false;

  private readonly quantiser: Quantiser;
  private readonly limit: number;
  private readonly state: number;
  private readonly indices: number;
  private readonly renumbering: number;
  private readonly codes: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    size: Size,
    private readonly options: EncodeOptions,
  ) {
    this.quantiser = new Quantiser(workspace, job, size.width, 'binary');
    this.limit = options.colors ?? MAX_COLOURS;
    this.state = workspace.allocate(LZW_STATE_BYTES);
    this.indices = workspace.allocate(size.width * size.height);
    this.renumbering = workspace.allocate(MAX_COLOURS);
    this.codes = workspace.allocate(codeBytes(size));
  }

  /** The global palette, which stays as it is from now on. */
  closeGlobalPalette(): readonly number[] {
    this.closed = true;
    return this.globalColours;
  }

  /**
   * Each of the `versions` would give the same picture: takes the smallest that fits a palette exactly, or
   * else approximates the first. `wantsHole` asks for a transparent index even if no pixel uses it.
   */
  async compress(area: Region, versions: readonly Pixels[], wantsHole: boolean): Promise<CompressedImage> {
    const { quantiser, limit } = this;
    let best: CompressedImage | undefined;
    for (const pixels of versions) {
      const palette = await quantiser.exact(pixels, limit);
      const image = palette && (await this.compressWith(palette, area, pixels, wantsHole));
      if (image && (!best || lengthOf(image) < lengthOf(best))) best = image;
    }
    if (!best) {
      const palette = await quantiser.approximate(versions[0], wantsHole && limit > 2 ? limit - 1 : limit);
      best = await this.compressWith(palette, area, versions[0], wantsHole);
    }
    this.globalColours.push(...best.additions);
    return best;
  }

  private async compressWith(
    palette: Palette,
    area: Region,
    pixels: Pixels,
    wantsHole: boolean,
  ): Promise<CompressedImage> {
    const { kernels, bytes } = this.workspace;
    const own = [...new Uint32Array(palette.colours.buffer)];
    if (wantsHole && !palette.transparent && own.length < MAX_COLOURS) own.push(HOLE);
    const additions = own.filter((colour) => !this.globalColours.includes(colour));
    const global = [...this.globalColours, ...additions];
    const shared =
      additions.length === 0 || (!this.closed && global.length <= Math.max(this.limit, own.length));
    const places = own.map((colour, index) => (shared ? global.indexOf(colour) : index));
    const renumbered = places.some((place, index) => place !== index);
    bytes.set(places, this.renumbering);
    for (let y = 0; y < area.height; y++) {
      const row = this.indices + y * area.width;
      palette.mapRow(rowAddress(pixels, y), row);
      if (renumbered) kernels.lookUpBytes(row, area.width, 1, this.renumbering, row);
      if (y % 16 === 0) await this.job.pause();
    }
    const interlaced = this.options.progressive === true;
    const data = await this.packIndices(area, interlaced, Math.max(2, indexBits(Math.max(...places) + 1)));
    return {
      blocks: [descriptorBlock(area, interlaced, shared ? undefined : own), data],
      transparent: own.includes(HOLE) ? places[own.indexOf(HOLE)] : undefined,
      additions: shared ? additions : [],
    };
  }

  private async packIndices(
    { width, height }: Size,
    interlaced: boolean,
    rootBits: number,
  ): Promise<Uint8Array> {
    const { kernels, bytes } = this.workspace;
    kernels.startLzwEncoding(this.state, rootBits);
    let end = this.codes;
    let left = height;
    for (const y of storedRows(height, interlaced)) {
      end = kernels.encodeLzw(this.state, this.indices + y * width, width, --left === 0, end);
      if (left % 16 === 0) await this.job.pause();
    }
    return subBlocks([rootBits], bytes.subarray(this.codes, end));
  }
}
