import type { Plane } from '../../../../image/planar.js';
import { rowAddress, type Strip } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { blocksIn } from '../quantiser.js';
import type { Masking } from './eye.js';

// See kernels/jpeg/write/activity.ts.
const CELL_BYTES = 16;
export const SENSITIVITY_BYTES = 8;

/** Rows of a plane, filled up to whole blocks, and how much errors show in each block. */
export class HeldPlane implements Strip {
  readonly address: number;
  readonly stride: number;
  readonly blockColumns: number;
  readonly sensitivities: number;
  rows = 0;

  /** It has room for `capacity` rows. */
  constructor(
    private readonly workspace: Workspace,
    readonly plane: Plane,
    private readonly capacity = plane.height,
  ) {
    this.blockColumns = blocksIn(plane.width);
    // `halveRows` writes a sample past the end of its rows.
    this.stride = 8 * this.blockColumns + 8;
    this.address = workspace.allocate(this.stride * 8 * blocksIn(capacity));
    this.sensitivities = workspace.allocate(this.blockColumns * blocksIn(capacity) * SENSITIVITY_BYTES);
  }

  /** The room that `weigh` needs for its cells. */
  get scratchBytes(): number {
    return 4 * this.blockColumns * blocksIn(this.capacity) * CELL_BYTES;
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

  /** Fills itself from a plane of twice its size each way. */
  halve(full: HeldPlane): void {
    for (let row = 0; row < this.plane.height; row++) {
      const [upper, lower] = [rowAddress(full, 2 * row), rowAddress(full, 2 * row + 1)];
      this.workspace.kernels.halveRows(upper, lower, full.plane.width, rowAddress(this, row));
    }
    this.addRows(this.plane.height);
  }

  /** How sharp the edges are that halving would blur, in squared levels. A few strong ones count for much. */
  halvingLoss(): number {
    const width = 8 * this.blockColumns;
    let sum = 0;
    for (let row = 0; row < this.rows; row += 2)
      sum += this.workspace.kernels.jpegHalvingLoss(rowAddress(this, row), rowAddress(this, row + 1), width);
    return Math.sqrt(sum / (width * this.rows));
  }

  /** Works out the sensitivities of the rows that it holds. */
  weigh({ fineKnee, coarseKnee, tail, darkness }: Masking, scratch: number): void {
    const { kernels } = this.workspace;
    const [columns, rows] = [2 * this.blockColumns, 2 * blocksIn(this.rows)];
    kernels.jpegMeasureCells(this.address, this.stride, columns, rows, scratch);
    for (let row = 0; row < rows / 2; row++) {
      const to = this.sensitivities + row * this.blockColumns * SENSITIVITY_BYTES;
      kernels.jpegWeighBlocks(scratch, columns, rows, row, fineKnee, coarseKnee, tail, darkness, to);
    }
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
