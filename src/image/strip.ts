import { SLACK_BYTES, type Workspace } from '../workspace/workspace.js';
import { rowBytes, type Shape } from './picture.js';

/** The most rows in a strip: one row of JPEG MCUs, and few enough to stay in the CPU's cache. */
export const STRIP_ROWS = 16;

/** Consecutive rows in a workspace. */
export interface Strip {
  readonly address: number;
  /** Bytes from the start of one row to the start of the next. */
  readonly stride: number;
  readonly rows: number;
}

/**
 * One frame's rows from top to bottom, 1 to `STRIP_ROWS` at a time. A strip belongs to its producer:
 * read it, never write to it, and be done with it before asking for the next. A consumer always reads
 * to the end, because a decoder checks the file's integrity after the last row.
 */
export type Strips = AsyncIterable<Strip>;

/** One full, already composed picture of an image or animation. */
export interface Frame {
  /** Its place in the file, from 0. */
  readonly index: number;
  /** How long it shows, in milliseconds; 0 for a still image. */
  readonly delay: number;
  readonly strips: Strips;
  /** How many frames are known to come after it, so that a limit can refuse them before their work is done. */
  readonly following?: number;
}

/** Leaves room for a kernel to overrun each row. */
export const strideFor = (bytesInRow: number): number => Math.ceil(bytesInRow / 16) * 16 + SLACK_BYTES;

const stripRows = (shape: Shape): number => Math.min(STRIP_ROWS, shape.height);

/** The memory that `allocateStrip` takes. */
export function stripBytes(shape: Shape, rows = stripRows(shape)): number {
  return strideFor(rowBytes(shape)) * rows;
}

/** Room for one strip of `shape`, or for as many `rows` as asked. */
export function allocateStrip(workspace: Workspace, shape: Shape, rows = stripRows(shape)): Strip {
  return { address: workspace.allocate(stripBytes(shape, rows)), stride: strideFor(rowBytes(shape)), rows };
}

export const rowAddress = (strip: Strip, row: number): number => strip.address + row * strip.stride;

export function sliceRows(strip: Strip, first: number, rows: number): Strip {
  return { address: rowAddress(strip, first), stride: strip.stride, rows };
}

export function byteRow(workspace: Workspace, shape: Shape, strip: Strip, row: number): Uint8Array {
  const start = rowAddress(strip, row);
  return workspace.bytes.subarray(start, start + rowBytes(shape));
}

export function floatRow(workspace: Workspace, shape: Shape, strip: Strip, row: number): Float32Array {
  const start = rowAddress(strip, row) / 4;
  return workspace.floats.subarray(start, start + shape.width * shape.channels);
}

/** Copies all rows of `from` to the top of `to`. */
export function copyRows(workspace: Workspace, from: Strip, to: Strip, bytesInRow: number): void {
  workspace.kernels.copyRows(from.address, from.stride, to.address, to.stride, bytesInRow, from.rows);
}

/** Cuts a tall block of rows, such as a whole frame, into strips. */
export async function* stripsOf(block: Strip): Strips {
  for (let top = 0; top < block.rows; top += STRIP_ROWS) {
    yield sliceRows(block, top, Math.min(STRIP_ROWS, block.rows - top));
  }
}

/** Gathers a whole frame into `block`, for work that cannot stream. */
export async function gatherStrips(
  workspace: Workspace,
  shape: Shape,
  strips: Strips,
  block: Strip,
): Promise<void> {
  let top = 0;
  for await (const strip of strips) {
    copyRows(workspace, strip, sliceRows(block, top, strip.rows), rowBytes(shape));
    top += strip.rows;
  }
}

export async function drain(items: AsyncIterable<unknown>): Promise<void> {
  const iterator = items[Symbol.asyncIterator]();
  while (!(await iterator.next()).done);
}

/** The frames of an image that is not animated. */
export async function* stillFrame(strips: Strips): AsyncIterable<Frame> {
  yield { index: 0, delay: 0, strips };
}
