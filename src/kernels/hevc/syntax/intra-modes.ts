// The intra prediction modes of a coding unit (7.3.8.5, 8.4.2 and 8.4.3).
import { byteOf } from '../neighbours';
import { CHROMA_422, CHROMA_444, picture } from '../picture';
import { DC_MODE, HORIZONTAL_MODE, LAST_MODE, PLANAR_MODE, VERTICAL_MODE } from '../reconstruct/modes';
import { LEFT_MODES, unit } from '../tile';
import { bypass, consumeBypass, decision, decisionInline, peekBypass } from './cabac';
import { INTRA_CHROMA_MODE, PREV_INTRA_LUMA } from './contexts';

/** The mode last decoded in each column of 4 samples of the CTB. LEFT_MODES has the same for each row. */
const ABOVE_MODES = memory.data(32, 16);

const EVERY_PART: u32 = 0x01010101;
const REMAINDER_BINS = 5;
/** By intra_chroma_pred_mode. */
const CHROMA_MODES: u32 = PLANAR_MODE | (VERTICAL_MODE << 8) | (HORIZONTAL_MODE << 16) | (DC_MODE << 24);

/** The mode with the same direction, where samples are twice as wide (Table 8-3). */
// prettier-ignore
const MODES_422 = memory.data<u8>([
  0, 1, 2, 2, 2, 2, 3, 5, 7, 8, 10, 12, 13, 15, 17, 18, 19, 20, 21, 22, 23, 23, 24, 24, 25, 25, 26, 27, 27, 28, 28, 29, 29, 30, 31,
]);

/** A block outside the CTB counts as DC, unless it is an available one to the left. */
export function startModes(hasLeft: bool): void {
  v128.store(ABOVE_MODES, i8x16.splat(<i8>DC_MODE));
  if (!hasLeft) v128.store(LEFT_MODES, i8x16.splat(<i8>DC_MODE));
}

// @inline
function aboveModeAt(x: i32): usize {
  return ABOVE_MODES + ((x & ((1 << picture.log2CtbSize) - 1)) >> 2);
}

// @inline
export function noteMode(x: i32, y: i32, size: i32, mode: i32): void {
  const above = aboveModeAt(x);
  const left = LEFT_MODES + (y >> 2);
  for (let index = 0; index < size >> 2; index++) {
    store<u8>(above + index, mode);
    store<u8>(left + index, mode);
  }
}

/** candModeList, a byte for each. */
// @inline
function candidatesOf(left: i32, above: i32): u32 {
  if (left != above) {
    const unlike = select(VERTICAL_MODE, DC_MODE, left + above == PLANAR_MODE + DC_MODE);
    return left | (above << 8) | (select(unlike, PLANAR_MODE, min(left, above) == PLANAR_MODE) << 16);
  }
  const adjacent = left | ((2 + ((left + 29) & 31)) << 8) | ((2 + ((left - 1) & 31)) << 16);
  return select(adjacent, PLANAR_MODE | (DC_MODE << 8) | (VERTICAL_MODE << 16), left > DC_MODE);
}

// @inline
function readLumaMode(candidates: u32, isCandidate: u32): i32 {
  const bins = peekBypass(REMAINDER_BINS);
  if (isCandidate) {
    const length = 1 + (bins >> (REMAINDER_BINS - 1));
    const code = bins >> (REMAINDER_BINS - length);
    consumeBypass(code, length);
    return byteOf(candidates, code + 1 - length);
  }
  consumeBypass(bins, REMAINDER_BINS);
  const a = byteOf(candidates, 0);
  const b = byteOf(candidates, 1);
  const c = byteOf(candidates, 2);
  const lowest = min(min(a, b), c);
  const highest = max(max(a, b), c);
  let mode = <i32>bins;
  mode += <i32>(mode >= lowest);
  mode += <i32>(mode >= a + b + c - lowest - highest);
  return mode + <i32>(mode >= highest);
}

// @inline
function readChromaMode(part: i32): u32 {
  let mode = byteOf(unit.lumaModes, part);
  if (decisionInline(INTRA_CHROMA_MODE)) {
    const named = byteOf(CHROMA_MODES, bypass(2));
    mode = select(LAST_MODE, named, named == mode);
  } else unit.derivedChroma |= 1 << part;
  return picture.chromaFormat == CHROMA_422 ? load<u8>(MODES_422 + mode) : mode;
}

export function readIntraModes(x: i32, y: i32, log2Size: i32): void {
  const parts = unit.quartered ? 4 : 1;
  const size = 1 << (log2Size - <i32>unit.quartered);
  let flags = decisionInline(PREV_INTRA_LUMA);
  for (let part = 1; part < parts; part++) flags |= decision(PREV_INTRA_LUMA) << part;
  let modes: u32 = 0;
  for (let part = 0; part < parts; part++) {
    const left = x + size * (part & 1);
    const top = y + size * (part >> 1);
    const candidates = candidatesOf(load<u8>(LEFT_MODES + (top >> 2)), load<u8>(aboveModeAt(left)));
    const mode = readLumaMode(candidates, (flags >> part) & 1);
    noteMode(left, top, size, mode);
    modes |= mode << (8 * part);
  }
  unit.lumaModes = modes;
  unit.derivedChroma = 0;
  if (picture.chromaFormat == CHROMA_444) {
    modes = 0;
    for (let part = 0; part < parts; part++) modes |= readChromaMode(part) << (8 * part);
    unit.chromaModes = modes;
  } else if (picture.chromaFormat) unit.chromaModes = EVERY_PART * readChromaMode(0);
}
