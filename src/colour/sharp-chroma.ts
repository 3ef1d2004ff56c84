// Halves chroma so that the decoded picture looks like the original. Plain averaging darkens and blurs the edges
// between saturated colours, because chroma carries a part of their light. Here the rows are decoded as a viewer
// will decode them, and then corrected: chroma towards the colour of the light in each 2x2 cell, and luma
// until each pixel has its lightness back. Only the places that averaging would harm are touched.

import type { Size } from '../image/picture.js';
import type { Band, Bands } from '../image/planar.js';
import { rowAddress, sliceRows, strideFor, STRIP_ROWS } from '../image/strip.js';
import type { Workspace } from '../workspace/workspace.js';

// The layout of a slot, in lines: see kernels/sharp-chroma/slot.ts.
const FULL_CB = 2;
const HALF_CB = 6;
const SLOT_LINES = 18;
/** A line is a whole number of vectors, with room for the samples that are repeated at its ends. */
const VECTOR_BYTES = 16;
const SPARE_VECTORS = 2;

/** A pair of rows gets its chroma when the next pair has come, and its luma when that one has its chroma. */
const LAG = 2;
/** Those pairs, the newest, and the one above the oldest. */
const SLOTS = LAG + 2;

const pitchFor = (width: number): number => VECTOR_BYTES * (Math.ceil(width / VECTOR_BYTES) + SPARE_VECTORS);

/** Turns JFIF planes from 4:4:4 into 4:2:0, for decoders that enlarge chroma bilinearly. */
export class SharpHalver {
  static memory(width: number): number {
    return SLOTS * SLOT_LINES * pitchFor(width) + 2 * STRIP_ROWS * strideFor(width);
  }

  private readonly pitch: number;
  private readonly slots: number;
  private readonly output: Band;

  constructor(
    private readonly workspace: Workspace,
    largestWidth: number,
  ) {
    this.pitch = pitchFor(largestWidth);
    this.slots = workspace.allocate(VECTOR_BYTES + SLOTS * SLOT_LINES * this.pitch) + VECTOR_BYTES;
    const stride = strideFor(largestWidth);
    this.output = [STRIP_ROWS, STRIP_ROWS / 2, STRIP_ROWS / 2].map((rows) => ({
      address: workspace.allocate(rows * stride),
      stride,
      rows,
    }));
  }

  /**
   * Every band covers `STRIP_ROWS` rows, but for the last. A band is given before the second after it is taken.
   * It may come with a fourth strip of one row: 16 bits for each 16 columns, which are 0 if all of those are hidden.
   * Hidden colours then have no effect on the others.
   */
  async *halve(bands: Bands, size: Size): Bands {
    let step = 0;
    for await (const band of bands) {
      for (let row = 0; row < band[0].rows; row += 2) {
        this.take(band, row, size.width, this.slotOf(step));
        const finished = this.advance(step++, size);
        if (finished) yield finished;
      }
    }
    for (const end = step + LAG; step < end; step++) {
      const finished = this.advance(step, size);
      if (finished) yield finished;
    }
  }

  private slotOf(pair: number): number {
    return this.slots + (pair % SLOTS) * SLOT_LINES * this.pitch;
  }

  /** Copies two rows into a slot, and starts their chroma from its plain average. */
  private take(band: Band, top: number, width: number, slot: number): void {
    const [luma, cb, cr] = band;
    const { kernels } = this.workspace;
    const { pitch } = this;
    for (let row = 0; row < 2; row++) {
      const y = Math.min(top + row, luma.rows - 1);
      kernels.sharpTakeRow(
        rowAddress(luma, y),
        rowAddress(cb, y),
        rowAddress(cr, y),
        width,
        row,
        slot,
        pitch,
      );
    }
    for (let plane = 0; plane < 2; plane++) {
      const upper = slot + (FULL_CB + 2 * plane) * pitch;
      kernels.halveRows(upper, upper + pitch, width, slot + (HALF_CB + plane) * pitch);
    }
    kernels.sharpRepeatEnds(slot, pitch, width);
    kernels.sharpTakeVisible(band.at(3)?.address ?? 0, width, slot, pitch);
  }

  /** Works on the pairs of rows before the pair `newest`, and gives a band if that completes one. */
  private advance(newest: number, size: Size): Band | undefined {
    const { kernels } = this.workspace;
    const { pitch } = this;
    const last = Math.ceil(size.height / 2) - 1;
    const slotOf = (pair: number): number => this.slotOf(Math.min(Math.max(pair, 0), last));
    const [middle, oldest] = [newest - 1, newest - LAG];
    if (middle >= 0 && middle <= last)
      kernels.sharpFitChroma(slotOf(oldest), slotOf(middle), slotOf(newest), pitch, size.width);
    if (oldest < 0) return undefined;
    kernels.sharpFitLuma(slotOf(oldest - 1), slotOf(oldest), slotOf(middle), pitch);
    return this.give(oldest, size);
  }

  private give(pair: number, { width, height }: Size): Band | undefined {
    const { pitch, output } = this;
    const { kernels } = this.workspace;
    const slot = this.slotOf(pair);
    const top = (2 * pair) % STRIP_ROWS;
    kernels.copyRows(slot, pitch, rowAddress(output[0], top), output[0].stride, width, 2);
    for (let plane = 1; plane <= 2; plane++)
      kernels.copyRows(
        slot + (HALF_CB + plane - 1) * pitch,
        0,
        rowAddress(output[plane], top / 2),
        0,
        Math.ceil(width / 2),
        1,
      );
    const left = height - 2 * pair;
    if (top + 2 < STRIP_ROWS && left > 2) return undefined;
    const rows = top + Math.min(left, 2);
    return output.map((strip, plane) => sliceRows(strip, 0, plane === 0 ? rows : Math.ceil(rows / 2)));
  }
}
