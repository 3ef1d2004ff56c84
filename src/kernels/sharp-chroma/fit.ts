// Corrects the chroma and the luma of a slot. `above` and `below` are the slots of the neighbouring rows.

import { zipLow8 } from '../simd/lanes';
import { GROUP_LUMA, PLANE_BYTES, takeEnlargedChroma, takeFullChroma, takeLuma } from './group';
import { CELL_COLOURS, lightnessAt, look } from './light';
import {
  COLUMN,
  FULL_CB,
  FULL_CR,
  GROUP_COLUMNS,
  HALF_CB,
  HALF_CR,
  LUMA,
  NO_COLUMN,
  RECORDS,
  RECORD_BYTES,
  VISIBLE,
  sharpRepeatEnds,
} from './slot';

/** A group is left alone unless halving moves the chroma of one of its pixels by more levels than this. */
const HARMLESS_LEVELS: u8 = 6;
/** Luma is corrected again while a pixel's lightness was off by more than this, up to `MAX_LUMA_ROUNDS` times. */
const SETTLED_LEVELS: f32 = 8;
const MAX_LUMA_ROUNDS = 2;

/** Added to a float, this leaves it rounded in the low bits, with its sign. */
const ROUNDER = memory.data<f32>([12582912], 4);
/** Turns a difference of `CELL_COLOURS` into levels. */
const CHROMA_GAIN = memory.data<f32>([0.5], 4);

/** About three quarters of `near` and one of `far`. */
// @inline
function between(near: v128, far: v128): v128 {
  return i8x16.avgr_u(near, i8x16.avgr_u(near, far));
}

/** Eight samples, enlarged to sixteen. */
// @inline
function widened(line: usize): v128 {
  const own = v128.load(line);
  return between(zipLow8(own, own), zipLow8(v128.load(line - 1), v128.load(line + 1)));
}

// @inline
function distance(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

/** For sixteen columns of a plane: about how far the enlarged chroma is from the `full`, in the worse of the two rows. */
// @inline
function halvingErrors(above: usize, half: usize, below: usize, full: usize, pitch: usize): v128 {
  const own = widened(half);
  return i8x16.max_u(
    distance(between(own, widened(above)), v128.load(full)),
    distance(between(own, widened(below)), v128.load(full + pitch)),
  );
}

// @inline
function rounded(floats: v128): v128 {
  const rounder = v128.load32_splat(ROUNDER);
  return i32x4.sub(f32x4.add(floats, rounder), rounder);
}

// @inline
function correctCells(wanted: v128, seen: v128, samples: usize): void {
  const change = rounded(f32x4.mul(f32x4.sub(wanted, seen), v128.load32_splat(CHROMA_GAIN)));
  const levels = i16x8.add(v128.load8x8_u(samples), i16x8.narrow_i32x4_s(change, change));
  v128.store32_lane(samples, i8x16.narrow_i16x8_u(levels, levels), 0);
}

/** Whether a group's enlarged chroma draws on colours that mean nothing. */
// @inline
function touchesHidden(above: usize, slot: usize, below: usize, pitch: usize, x: usize): bool {
  // A group is half of 16 columns, so it borders on one more such run: the one before it or the one after.
  const at = VISIBLE * pitch + (((x + GROUP_COLUMNS) >> 4) << 1) - 2;
  const runs = v128.load32_lane(below + at, v128.load32_lane(above + at, v128.load32_splat(slot + at), 0), 1);
  return !i16x8.all_true(runs);
}

/** One correction is best: more would give the cells their exact colours, but as ripples that cost many bits. */
function fitGroup(above: usize, slot: usize, below: usize, pitch: usize, x: usize, record: usize): void {
  store<i32>(record, x, COLUMN);
  takeLuma(slot, pitch, x);
  takeFullChroma(slot, pitch, x);
  look(record);
  const wantedCb = v128.load(CELL_COLOURS);
  const wantedCr = v128.load(CELL_COLOURS, 16);
  takeEnlargedChroma(above, slot, below, pitch, x);
  look(0);
  correctCells(wantedCb, v128.load(CELL_COLOURS), slot + HALF_CB * pitch + (x >> 1));
  correctCells(wantedCr, v128.load(CELL_COLOURS, 16), slot + HALF_CR * pitch + (x >> 1));
}

/** Finds the groups that halving harms, records them, and moves their cells' chroma towards the colour of their light. */
export function sharpFitChroma(above: usize, slot: usize, below: usize, pitch: usize, width: usize): void {
  let record = slot + RECORDS * pitch;
  for (let left: usize = 0; left < width; left += 2 * GROUP_COLUMNS) {
    const cb = HALF_CB * pitch + (left >> 1);
    const cr = HALF_CR * pitch + (left >> 1);
    const errors = i8x16.max_u(
      halvingErrors(above + cb, slot + cb, below + cb, slot + FULL_CB * pitch + left, pitch),
      halvingErrors(above + cr, slot + cr, below + cr, slot + FULL_CR * pitch + left, pitch),
    );
    let harmed = i8x16.bitmask(i8x16.gt_u(errors, i8x16.splat(HARMLESS_LEVELS)));
    for (let x = left; harmed !== 0 && x < width; x += GROUP_COLUMNS, harmed >>= <i32>GROUP_COLUMNS) {
      if (<u8>harmed === 0 || touchesHidden(above, slot, below, pitch, x)) continue;
      fitGroup(above, slot, below, pitch, x, record);
      record += RECORD_BYTES;
    }
  }
  store<i32>(record, NO_COLUMN, COLUMN);
  sharpRepeatEnds(slot, pitch, width);
}

/** Adds to each pixel's luma what its lightness lacks, and tells whether all were near. */
// @inline
function correctLuma(record: usize): bool {
  let most = f32x4.splat(0);
  for (let at: usize = 0; at < PLANE_BYTES; at += 16) {
    const lack = f32x4.sub(v128.load(record + at), lightnessAt(at));
    v128.store(at, f32x4.add(v128.load(at, GROUP_LUMA), lack), GROUP_LUMA);
    most = f32x4.pmax(most, f32x4.abs(lack));
  }
  return !v128.any_true(f32x4.gt(most, f32x4.splat(SETTLED_LEVELS)));
}

// @inline
function putLuma(from: usize, to: usize): void {
  const lefts = rounded(v128.load(from));
  const rights = i32x4.shl(rounded(v128.load(from, 16)), 16);
  const pairs = v128.shuffle<i16>(lefts, rights, 0, 9, 2, 11, 4, 13, 6, 15);
  v128.store64_lane(to, i8x16.narrow_i16x8_u(pairs, pairs), 0);
}

/** Gives the pixels of the recorded groups their lightness back. The chroma of all three slots must be final. */
export function sharpFitLuma(above: usize, slot: usize, below: usize, pitch: usize): void {
  for (let record = slot + RECORDS * pitch; load<i32>(record, COLUMN) !== NO_COLUMN; record += RECORD_BYTES) {
    const x = <usize>load<i32>(record, COLUMN);
    takeLuma(slot, pitch, x);
    takeEnlargedChroma(above, slot, below, pitch, x);
    for (let round = 0; round < MAX_LUMA_ROUNDS; round++) if (correctLuma(record)) break;
    putLuma(GROUP_LUMA, slot + LUMA * pitch + x);
    putLuma(GROUP_LUMA + 32, slot + (LUMA + 1) * pitch + x);
  }
}
