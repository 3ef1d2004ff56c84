// Where the decoding of one column of tiles stands. A call copies its record into static data, and back at its end.
import { Ctb } from './maps';

/** Why `hevcDecodeCtbs` returned. formats/heic/read/hevc/tile-column.ts has the same list. */
export enum Outcome {
  Reached,
  Starved,
  SegmentEnded,
  DataEnded,
  BadArithmeticCode,
  BadSubsetEnd,
  BadQpDelta,
  BadCoefficient,
}

export class Tile {
  // formats/heic/read/hevc/records.ts writes these in this order, for each slice segment in each tile.
  /** The next CTB to decode. */
  column: i32;
  firstColumn: i32;
  endColumn: i32;
  firstRow: i32;
  endRow: i32;
  index: i32;
  slice: i32;
  /** Set if the next CTB is the first of a slice. */
  startsSlice: i32;
  sliceQp: i32;
  cbQpOffset: i32;
  crQpOffset: i32;
  chromaQpOffsetsEnabled: i32;
  saoLuma: i32;
  saoChroma: i32;
  deblocked: i32;
  betaOffset: i32;
  tcOffset: i32;
  filterAcrossSlices: i32;

  // See syntax/cabac.ts.
  value: u64;
  range: u64;
  /** Set once `value` and `range` are those of the bytes before `next`. */
  started: bool;

  // See window.ts.
  window: usize;
  next: usize;
  end: usize;
  zeros: i32;
  complete: bool;

  /** QpY of the current coding unit, or of the last. */
  qp: i32;
  fault: Outcome;
}

/** The context variables, and then the four bytes of StatCoeff. */
export const CONTEXT_COUNT = 149;
export const MODEL_BYTES = 8 * CONTEXT_COUNT + 16;

// After the fields come the intra modes left of the CTB, the model, and the model that the next wavefront starts with.
const FIELD_BYTES = 128;
const COPIED_BYTES = FIELD_BYTES + 32 + MODEL_BYTES;
const RECORD = memory.data(COPIED_BYTES, 16);
export const LEFT_MODES = RECORD + FIELD_BYTES;
export const MODEL = LEFT_MODES + 32;
export const RICE_STATISTICS = MODEL + 8 * CONTEXT_COUNT;

export const tile = changetype<Tile>(RECORD);

export function loadTile(record: usize): void {
  memory.copy(RECORD, record, COPIED_BYTES);
}

export function saveTile(record: usize): void {
  memory.copy(record, RECORD, COPIED_BYTES);
}

// @inline
export function wavefrontModel(record: usize): usize {
  return record + COPIED_BYTES;
}

/** Notes damage. Decoding goes on to the end of the CTB, so the caller must go on with a value that is in range. */
// @inline
export function fail(fault: Outcome): void {
  if (!tile.fault) tile.fault = fault;
}

/** The coding unit in hand, and what it lies in. None of it outlasts a CTB. */
class Unit {
  ctb: usize;
  /** From the top of the row of CTBs to the foot of the picture. */
  rowsLeft: i32;
  qpDeltaWanted: bool;
  chromaQpOffsetWanted: bool;
  bypass: bool;
  /** Whether it is predicted in four parts. */
  quartered: bool;
  cbQpOffset: i32;
  crQpOffset: i32;
  /** A byte for each part. */
  lumaModes: u32;
  chromaModes: u32;
  /** A bit for each part whose chroma takes the mode of its luma. */
  derivedChroma: u32;
}

export const unit = changetype<Unit>(memory.data(offsetof<Unit>(), 16));

// @inline
export function currentCtb(): Ctb {
  return changetype<Ctb>(unit.ctb);
}
