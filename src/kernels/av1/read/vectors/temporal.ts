// Vectors from earlier frames: their saving (section 7.19), their projection (section 7.9), and their use as candidates
// (sections 7.10.2.5 and 7.10.2.6).
import { block, INTRA } from '../block';
import { frame, referenceOf, useFrame } from '../frame';
import { isInTile } from '../tile';
import { noteTool, TEMPORAL_VECTOR } from '../tools';
import { offer, pairOf, stack } from './stack';
import { acrossOf, downOf, lowered, vectorOf, within } from './vector';

/** For 8x8 samples. */
class TemporalVector {
  vector: i32;
  /** Over how many frames it goes. 0 if there is none. */
  span: i32;
}

const MAX_DISTANCE = 31;
/** REFMVS_LIMIT. */
const MAX_SAVED = (1 << 12) - 1;
const MAX_PROJECTED = (1 << 14) - 1;
const WEIGHT = 2;

/** Div_Mult. */
const RECIPROCALS = memory.data(2 * (MAX_DISTANCE + 1), 2);
for (let span = 1; span <= MAX_DISTANCE; span++) store<u16>(RECIPROCALS + 2 * <usize>span, (1 << 14) / span);

// @inline
function entryIn(map: usize, x: i32, y: i32): TemporalVector {
  return changetype<TemporalVector>(map + <usize>y * 4 * frame.mapColumns + 8 * <usize>x);
}

// @inline
function fieldAt(x: i32, y: i32): TemporalVector {
  return entryIn(frame.motionField, x, y & (frame.superblock / 2 - 1));
}

// @inline
function maySave(vector: i32, reference: i32): bool {
  return (
    reference > INTRA &&
    referenceOf(reference).distance < 0 &&
    max(abs(acrossOf(vector)), abs(downOf(vector))) <= MAX_SAVED
  );
}

/** Each 8x8 samples have the vector of their last cell. */
export function saveVectors(): void {
  const isSecond = maySave(block.vector1, block.reference1);
  const age = isSecond
    ? referenceOf(block.reference1).age
    : maySave(block.vector0, block.reference0)
      ? referenceOf(block.reference0).age
      : 0;
  const entry = pairOf(isSecond ? block.vector1 : block.vector0, <u32>age <= <u32>MAX_DISTANCE ? age : 0);
  const bytes: usize = 8 * <usize>(((block.column + block.width) >> 1) - (block.column >> 1));
  for (let y = block.row >> 1; y < (block.row + block.height) >> 1; y++) {
    const first = changetype<usize>(entryIn(frame.savedVectors, block.column >> 1, y));
    for (let at = first; at < first + bytes; at += 8) store<u64>(at, entry);
  }
}

// @inline
function scaled(component: i32, factor: i32): i32 {
  const product = component * factor;
  return within((product + (1 << 13) + (product >> 31)) >> 14, -MAX_PROJECTED, MAX_PROJECTED);
}

/** The vector as it would be over `distance` frames. */
// @inline
function projected(entry: TemporalVector, distance: i32): i32 {
  const factor =
    within(distance, -MAX_DISTANCE, MAX_DISTANCE) * <i32>load<u16>(RECIPROCALS + 2 * <usize>entry.span);
  return vectorOf(scaled(acrossOf(entry.vector), factor), scaled(downOf(entry.vector), factor));
}

/**
 * Moves the vectors that a frame has `saved` along themselves into the motion field, for the row of superblocks
 * from the row of cells `top`. That frame is `distance` after this one, and at most 31.
 */
export function av1ProjectVectors(settings: usize, top: i32, saved: usize, distance: i32): void {
  useFrame(settings, top);
  const columns = frame.columns >> 1;
  const bottom = min(top + frame.superblock, frame.rows) >> 1;
  for (let y = top >> 1; y < bottom; y++) {
    for (let x = 0; x < columns; x++) {
      const entry = entryIn(saved, x, y);
      if (!entry.span) continue;
      const step = entry.vector ? projected(entry, distance) : 0;
      const toX = x + acrossOf(step) / 64;
      const toY = y + downOf(step) / 64;
      // A vector stays in its row of 64 samples, and within 64 of its column of them.
      if (toY >> 3 == y >> 3 && toY < bottom && <u32>toX < <u32>columns && abs((toX >> 3) - (x >> 3)) <= 1)
        store<u64>(changetype<usize>(fieldAt(toX, toY)), load<u64>(changetype<usize>(entry)));
    }
  }
}

// @inline
function isFar(vector: i32, from: i32): bool {
  return max(abs(acrossOf(vector) - acrossOf(from)), abs(downOf(vector) - downOf(from))) >= 16;
}

/** Offers what the field has at so many cells from the block's first. */
function sample(across: i32, down: i32): void {
  const column = block.column + across;
  const row = block.row + down;
  if (!isInTile(column, row)) return;
  const entry = fieldAt(column >> 1, row >> 1);
  if (!entry.span) return;
  noteTool(TEMPORAL_VECTOR);
  const first = lowered(projected(entry, referenceOf(block.reference0).age));
  const second = block.reference1 > INTRA ? lowered(projected(entry, referenceOf(block.reference1).age)) : 0;
  if (!(across | down))
    stack.globalContext = <i32>(isFar(first, stack.global0) || isFar(second, stack.global1));
  offer(pairOf(first, second), WEIGHT);
}

// @inline
function sampleNearby(across: i32, down: i32): void {
  if (<u32>(((block.column & 15) + across) | ((block.row & 15) + down)) < 16) sample(across, down);
}

export function scanMotionField(): void {
  const width = block.width;
  const height = block.height;
  stack.globalContext = 1;
  for (let down = 0; down < min(height, 16); down += height >= 16 ? 4 : 2) {
    for (let across = 0; across < min(width, 16); across += width >= 16 ? 4 : 2) sample(across, down);
  }
  if (min(width, height) < 2 || max(width, height) >= 16) return;
  sampleNearby(-2, height);
  sampleNearby(width, height);
  sampleNearby(width, height - 2);
}
