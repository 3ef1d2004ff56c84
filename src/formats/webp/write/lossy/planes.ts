import { SharpHalver } from '../../../../colour/sharp-chroma.js';
import type { Size } from '../../../../image/picture.js';
import type { Band, Bands } from '../../../../image/planar.js';
import { rowAddress, strideFor, type Strips } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { SIDE, SPLIT_PLANES } from './memory.js';

/** A row of macroblocks as JFIF planes: one for grey, or three with 4:2:0. */
export interface MacroblockRow {
  readonly band: Band;
  /** The address of a mask for each macroblock, if some of their blocks may be fully clear. */
  readonly visible?: number;
}

const PIXELS_AT_ONCE = 4;
/** Patterns for `rearrangeBytes`. */
const COLOURS = Uint8Array.from({ length: 32 }, (_, at) => (at < 12 ? at + Math.floor(at / 3) : 0));
const ALPHAS = Uint8Array.from({ length: 32 }, (_, at) => (at < 4 ? 4 * at + 3 : 0));

/** Turns RGB or RGBA into rows of macroblocks. Colours under fully clear alpha have no effect on them. */
export class PlaneSplitter {
  private readonly stride: number;
  private readonly planes: readonly number[];
  private readonly colours: number;
  private readonly alphas: number;
  private readonly halver: SharpHalver;

  constructor(
    private readonly workspace: Workspace,
    largestWidth: number,
  ) {
    this.stride = strideFor(largestWidth);
    const first = workspace.allocate(SPLIT_PLANES * SIDE * this.stride);
    this.planes = Array.from({ length: SPLIT_PLANES }, (_, plane) => first + plane * SIDE * this.stride);
    this.colours = workspace.store(COLOURS);
    this.alphas = workspace.store(ALPHAS);
    this.halver = new SharpHalver(workspace, largestWidth);
  }

  async *split(strips: Strips, size: Size, channels: 3 | 4): AsyncIterable<MacroblockRow> {
    let index = 0;
    for await (const band of this.halver.halve(this.fullBands(strips, size, channels), size))
      yield { band, visible: channels === 4 ? this.masksOf(index++) : undefined };
  }

  /** The halver is a band ahead of the encoder, so the masks of two bands are held, behind the row of RGB. */
  private masksOf(index: number): number {
    return this.planes[SPLIT_PLANES - 1] + (3 + (index % 2)) * this.stride;
  }

  private async *fullBands(strips: Strips, { width, height }: Size, channels: 3 | 4): Bands {
    let y = 0;
    for await (const strip of strips) {
      for (let row = 0; row < strip.rows; row++) {
        const [index, inBand] = [Math.floor(y / SIDE), y++ % SIDE];
        this.splitRow(rowAddress(strip, row), width, channels, inBand * this.stride);
        if (inBand === SIDE - 1 || y === height) yield this.finishBand(index, width, inBand + 1, channels);
      }
    }
  }

  private splitRow(pixels: number, width: number, channels: 3 | 4, offset: number): void {
    const { kernels } = this.workspace;
    const [luma, cb, cr, alpha, spare] = this.planes;
    if (channels === 4) {
      const step = 4 * PIXELS_AT_ONCE;
      kernels.rearrangeBytes(pixels, step, this.colours, spare, 3 * PIXELS_AT_ONCE, 3 * width);
      kernels.rearrangeBytes(pixels, step, this.alphas, alpha + offset, PIXELS_AT_ONCE, width);
    }
    kernels.splitToYcbcr(channels === 4 ? spare : pixels, width, luma + offset, cb + offset, cr + offset);
  }

  private finishBand(index: number, width: number, rows: number, channels: 3 | 4): Band {
    const { stride, planes } = this;
    const colours = planes.slice(0, 3).map((address) => ({ address, stride, rows }));
    if (channels === 3) return colours;
    const masks = this.masksOf(index);
    this.workspace.kernels.vp8FillClear(planes[0], stride, SIDE * stride, width, rows, masks);
    return [...colours, { address: masks, stride: 0, rows: 1 }];
  }
}
