// What a block may copy: the last rows of the reconstruction, and an index of the 8x8 patterns in their source.
//
// The memory has the number of entries so far, the newest entry of each hash, the entries as a ring, luma's
// source for this row of superblocks with 8 rows above, and then a ring of rows for each plane and one for luma's
// source. All rows have luma's stride. A pattern is which samples are brighter than their mean, so faint noise seldom changes it.
import { patchAt } from '../decide/patches';
import { extent, frame, sampleAt, shiftXOf, shiftYOf, strideOf, SUPERBLOCK } from '../frame';
import { sumOfLanes } from '../samples';

const HASH_BITS = 17;
const ENTRIES = 1 << 19;
const HEADS: usize = 16;
const RING: usize = HEADS + (4 << HASH_BITS);
const SOURCE: usize = RING + 8 * ENTRIES;
const SOURCE_ROWS = 8 + SUPERBLOCK;

/** A sample must be this much above the mean to count, and a patch with less variance than that has no pattern. */
const MARGIN = 4;
const LEAST_VARIANCE: f32 = 10;

/** Where a pattern was seen, in the frame. */
export class Entry {
  x: u16;
  y: u16;
  /** The number of the entry before it with the same hash. They count from 1. */
  earlier: i32;
}

export function av1HistoryBytes(stride: usize, rows: i32): usize {
  return SOURCE + <usize>(SOURCE_ROWS + 4 * rows) * stride;
}

// @inline
function sourceAt(x: i32, y: i32): usize {
  return frame.history + SOURCE + <usize>(8 + y) * frame.lumaStride + <usize>x;
}

/** A plane's sample under the luma sample in column `x` and in the frame's row `row`. */
// @inline
export function historyAt(plane: i32, x: i32, row: i32): usize {
  const ringRow = plane * frame.historyRows + ((row % frame.historyRows) >> shiftYOf(plane));
  return sourceAt(x >> shiftXOf(plane), SUPERBLOCK + ringRow);
}

/** What luma was there before it was coded. */
// @inline
export function originalAt(x: i32, row: i32): usize {
  return sourceAt(x, SUPERBLOCK + 3 * frame.historyRows + (row % frame.historyRows));
}

// @inline
function twoRows(at: usize): v128 {
  return v128.load64_lane(at + frame.lumaStride, v128.load64_zero(at), 1);
}

// @inline
function brighter(samples: v128, threshold: v128): u64 {
  return <u64>i8x16.bitmask(i8x16.gt_u(samples, threshold));
}

/** Where the newest entry for the pattern at (x, y) is named, or 0 if prediction from the edges serves as well. */
// prettier-ignore
function headAt(x: i32, y: i32): usize {
  const at = sourceAt(x, y), step = frame.lumaStride * 2;
  const a = twoRows(at), b = twoRows(at + step), c = twoRows(at + 2 * step), d = twoRows(at + 3 * step);
  const upper = i16x8.add(i16x8.extadd_pairwise_i8x16_u(a), i16x8.extadd_pairwise_i8x16_u(b));
  const lower = i16x8.add(i16x8.extadd_pairwise_i8x16_u(c), i16x8.extadd_pairwise_i8x16_u(d));
  const mean = sumOfLanes(i32x4.extadd_pairwise_i16x8_u(i16x8.add(upper, lower))) >> 6;
  const threshold = i8x16.splat(<i8>min(mean + MARGIN, 254));
  const pattern = brighter(a, threshold) | (brighter(b, threshold) << 16) | (brighter(c, threshold) << 32) | (brighter(d, threshold) << 48);
  const rowsAlike = pattern == rotl<u64>(pattern, 8);
  const columnsAlike = !((pattern ^ (pattern >> 1)) & 0x7f7f_7f7f_7f7f_7f7f);
  if (rowsAlike || columnsAlike) return 0;
  return frame.history + HEADS + 4 * <usize>((pattern * 0x1e37_79b9_7f4a_7c15) >> (64 - HASH_BITS));
}

// @inline
export function entryNumbered(number: i32): Entry {
  return changetype<Entry>(frame.history + RING + 8 * <usize>(number & (ENTRIES - 1)));
}

/** Whether there is such an entry, and it has not been written over. */
// @inline
export function isKept(number: i32): bool {
  return number > max(load<i32>(frame.history) - ENTRIES, 0);
}

/** The number of the newest entry whose pattern may be that of the source at (x, y). */
export function newestLike(x: i32, y: i32): i32 {
  const head = headAt(x, y);
  return head ? load<i32>(head) : 0;
}

/** Enters the patterns that end in the patch at (x, y). */
function indexPatch(x: i32, y: i32): void {
  let count = load<i32>(frame.history);
  for (let top = max(y - 7, extent.tileTop - extent.top); top <= y; top++) {
    for (let left = max(x - 7, extent.left); left <= x; left++) {
      const head = headAt(left, top);
      if (!head) continue;
      const entry = entryNumbered(++count);
      entry.x = <u16>left;
      entry.y = <u16>(extent.top + top);
      entry.earlier = load<i32>(head);
      store<i32>(head, count);
    }
  }
  store<i32>(frame.history, count);
}

/** Before the row of superblocks that starts at the frame's row `top` is coded. */
export function keepSource(top: i32): void {
  memory.copy(sourceAt(0, -8), sourceAt(0, SUPERBLOCK - 8), 8 * frame.lumaStride);
  memory.copy(sourceAt(0, 0), frame.luma, <usize>SUPERBLOCK * frame.lumaStride);
  memory.copy(originalAt(0, top), frame.luma, <usize>SUPERBLOCK * frame.lumaStride);
}

/** After the superblock at column `left` is coded. */
export function remember(left: i32): void {
  const width = min(SUPERBLOCK, extent.right - left);
  const rows = min(SUPERBLOCK, extent.rows);
  for (let plane = 0; plane < frame.planes; plane++) {
    let from = sampleAt(plane, left, 0);
    let to = historyAt(plane, left, extent.top);
    for (let row = rows >> shiftYOf(plane); row > 0; row--, from += strideOf(plane), to += frame.lumaStride)
      memory.copy(to, from, width >> shiftXOf(plane));
  }
  for (let y = 0; y < rows; y += 8) {
    for (let x = left; x < left + width; x += 8) {
      const upper = max(patchAt(x - 8, y - 8).variance, patchAt(x, y - 8).variance);
      if (max(upper, max(patchAt(x - 8, y).variance, patchAt(x, y).variance)) >= LEAST_VARIANCE)
        indexPatch(x, y);
    }
  }
}
