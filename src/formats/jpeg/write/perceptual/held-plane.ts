import type { Plane } from '../../../../image/planar.js';
import { rowAddress, type Strip } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { blocksIn } from '../quantiser.js';
import type { Masking } from './eye.js';

// See kernels/jpeg/write/activity.ts.
const CELL_BYTES = 16;
export const SENSITIVITY_BYTES = 12;

/** Rows of a plane, filled up to whole blocks, and how much errors show in each block. */
export class HeldPlane implements Strip {
  readonly address: number;
  readonly stride: number;
  readonly blockColumns: number;
  rows = 0;
  /** How many blocks are not plain, once `countDetail` has run. */
  detailedBlocks = 0;
  private readonly sensitivities: number;

  /** It has room for `capacity` rows. */
  constructor(
    private readonly workspace: Workspace,
    readonly plane: Plane,
    private readonly capacity = plane.height,
  ) {
    this.blockColumns = blocksIn(plane.width);
    this.stride = 8 * this.blockColumns;
    this.address = workspace.allocate(this.stride * 8 * blocksIn(capacity));
    this.sensitivities = workspace.allocate(this.blockColumns * blocksIn(capacity) * SENSITIVITY_BYTES);
  }

  /** The room that `weigh` needs for its cells. */
  get scratchBytes(): number {
    return 4 * this.blockColumns * blocksIn(this.capacity) * CELL_BYTES;
  }

  /** The pixels that `detailedBlocks` cover. */
  get detailedPixels(): number {
    return 64 * this.plane.stepX * this.plane.stepY * this.detailedBlocks;
  }

  append(strip: Strip): void {
    const to = rowAddress(this, this.rows);
    this.workspace.kernels.copyRows(
      strip.address,
      strip.stride,
      to,
      this.stride,
      this.plane.width,
      strip.rows,
    );
    this.addRows(strip.rows);
  }

  countDetail(): void {
    const { address, stride, blockColumns, rows } = this;
    this.detailedBlocks = this.workspace.kernels.jpegCountDetailedBlocks(
      address,
      stride,
      blockColumns,
      blocksIn(rows),
    );
  }

  /** How sharp the edges are that halving would blur, in squared levels. A few strong ones count for much. */
  halvingLoss(subjectPixels: number): number {
    const width = 8 * this.blockColumns;
    let sum = 0;
    for (let row = 0; row < this.rows; row += 2)
      sum += this.workspace.kernels.jpegHalvingLoss(rowAddress(this, row), rowAddress(this, row + 1), width);
    return Math.sqrt(sum / subjectPixels);
  }

  /** Works out the sensitivities of the rows that it holds. Chroma is given the `luma` of those rows, which has been weighed. */
  weigh(masking: Masking, scratch: number, luma?: HeldPlane): void {
    const { fineKnee, coarseKnee, tail, darkness, edgeGain, outlineGain } = masking;
    const { kernels } = this.workspace;
    const [columns, rows] = [2 * this.blockColumns, 2 * blocksIn(this.rows)];
    kernels.jpegMeasureCells(this.address, this.stride, columns, rows, scratch);
    for (let row = 0; row < rows / 2; row++) {
      const to = this.sensitivitiesOf(row);
      kernels.jpegWeighBlocks(
        scratch,
        columns,
        rows,
        row,
        fineKnee,
        coarseKnee,
        tail,
        darkness,
        edgeGain,
        outlineGain,
        to,
      );
      if (!luma) continue;
      const { stepX, stepY } = this.plane;
      const [upper, lower] = [row * stepY, Math.min((row + 1) * stepY, blocksIn(luma.rows)) - 1];
      kernels.jpegMaskChroma(
        luma.sensitivitiesOf(upper),
        luma.sensitivitiesOf(lower),
        luma.blockColumns,
        stepX,
        to,
      );
    }
  }

  /** The address of the sensitivities of a row of blocks. */
  sensitivitiesOf(blockRow: number): number {
    return this.sensitivities + blockRow * this.blockColumns * SENSITIVITY_BYTES;
  }

  /** Counts rows that have been written, and repeats the last column and row to the end of their blocks. */
  private addRows(count: number): void {
    const { bytes } = this.workspace;
    const { stride, plane } = this;
    const end = rowAddress(this, this.rows + count);
    for (let start = rowAddress(this, this.rows); start < end; start += stride)
      for (let x = plane.width; x < 8 * this.blockColumns; x++) bytes[start + x] = bytes[start + x - 1];
    this.rows += count;
    for (let row = this.rows; row % 8 > 0; row++) bytes.copyWithin(rowAddress(this, row), end - stride, end);
  }
}
