// The quantisation parameter of a coding unit (8.6.1).
import { blockAt, qpOf } from '../maps';
import { CHROMA_QP_OFFSETS, picture, planeOf } from '../picture';
import { fail, Outcome, tile, unit } from '../tile';
import { count, Tool } from '../tools';
import { bypass, bypassUnary, decision } from './cabac';
import { CHROMA_QP_OFFSET_FLAG, CHROMA_QP_OFFSET_INDEX, QP_DELTA } from './contexts';

const QP_COUNT = 52;
const MAX_DELTA_PREFIX = 5;
/** An exponential Golomb code with this many ones is already out of range. */
const MAX_DELTA_EXPONENT = 7;

/** Predicts the QP of the quantisation group at (x, y), from its neighbours in the CTB or else from the last. */
// @inline
export function startQpGroup(x: i32, y: i32): void {
  const left = x & ((1 << picture.log2CtbSize) - 1) ? qpOf(blockAt(x - 1, y)) : tile.qp;
  const above = y ? qpOf(blockAt(x, y - 1)) : tile.qp;
  tile.qp = (left + above + 1) >> 1;
  unit.qpDeltaWanted = true;
}

export function readQpDelta(): void {
  unit.qpDeltaWanted = false;
  let delta = 0;
  while (delta < MAX_DELTA_PREFIX && decision(QP_DELTA + <i32>(delta > 0))) delta++;
  if (!delta) return;
  count(Tool.QpDelta);
  if (delta == MAX_DELTA_PREFIX) {
    const exponent = bypassUnary(MAX_DELTA_EXPONENT);
    delta += (1 << exponent) - 1 + bypass(exponent);
  }
  if (bypass(1)) delta = -delta;
  const offset = 6 * (planeOf(0).bitDepth - 8);
  const span = QP_COUNT + offset;
  if (delta < -span / 2 || delta >= span / 2) fail(Outcome.BadQpDelta);
  else tile.qp = ((tile.qp + delta + span + offset) % span) - offset;
}

export function readChromaQpOffset(): void {
  unit.chromaQpOffsetWanted = false;
  unit.cbQpOffset = unit.crQpOffset = 0;
  if (!decision(CHROMA_QP_OFFSET_FLAG)) return;
  count(Tool.ChromaQpOffset);
  let index = 0;
  while (index < picture.chromaQpOffsetCount - 1 && decision(CHROMA_QP_OFFSET_INDEX)) index++;
  unit.cbQpOffset = load<i32>(CHROMA_QP_OFFSETS + 8 * index);
  unit.crQpOffset = load<i32>(CHROMA_QP_OFFSETS + 8 * index, 4);
}
