// A macroblock's pixels, from its modes and `COEFFICIENTS`. `coded` has a bit for each pair that has tokens.
import { zipHigh64, zipLow16, zipLow32, zipLow64 } from '../../simd/lanes';
import { addResiduePair, inverseDctPair, inverseWalshPair, PAIR_BYTES } from '../vp8-inverse';
import { edgeOf, predictSquare, predictSubblock } from '../vp8-predict';
import { CHROMA, LUMA_WITH_DC, Y2 } from '../vp8-tables';
import { KIND_STEPS_BYTES } from './frame';
import { MODES } from './modes';
import { COEFFICIENTS, FIRST_CHROMA_PAIR, Y2_PAIR } from './tokens';

const RESIDUES = memory.data(FIRST_CHROMA_PAIR * PAIR_BYTES, 16);
/** The left half of this pair has the DC coefficients that come from Y2. */
const DCS = memory.data(PAIR_BYTES, 16);

/** A row of a pair, dequantised. */
// @inline
function takeRow(pair: usize, row: usize, steps: usize): v128 {
  const levels = v128.load(pair + 16 * row);
  v128.store(pair + 16 * row, i16x8.splat(0));
  return i16x8.mul(levels, v128.load(steps + (row ? 16 : 0)));
}

/** `dcs`, unless 0, is the address of the pair's two DC coefficients. */
function transformPair(index: u32, steps: usize, dcs: usize, to: usize): void {
  const pair = COEFFICIENTS + index * PAIR_BYTES;
  let first = takeRow(pair, 0, steps);
  if (dcs) first = v128.load16_lane(dcs + 2, v128.load16_lane(dcs, first, 0), 4);
  inverseDctPair(first, takeRow(pair, 1, steps), takeRow(pair, 2, steps), takeRow(pair, 3, steps), to);
}

// @inline
function fillPair(to: usize, row: v128): void {
  v128.store(to, row);
  v128.store(to, row, 16);
  v128.store(to, row, 32);
  v128.store(to, row, 48);
}

export function reconstructLuma(
  mode: u32,
  coded: u32,
  steps: usize,
  above: usize,
  hasAbove: bool,
  hasLeft: bool,
  to: usize,
  stride: usize,
): void {
  predictSquare(mode, 16, above, hasAbove, hasLeft, to, stride);
  if (!(coded & ((1 << Y2_PAIR) | ((1 << FIRST_CHROMA_PAIR) - 1)))) return;
  const y2 = COEFFICIENTS + Y2_PAIR * PAIR_BYTES;
  const y2Steps = steps + Y2 * KIND_STEPS_BYTES;
  inverseWalshPair(
    takeRow(y2, 0, y2Steps),
    takeRow(y2, 1, y2Steps),
    takeRow(y2, 2, y2Steps),
    takeRow(y2, 3, y2Steps),
    DCS,
  );
  for (let index: u32 = 0; index < <u32>FIRST_CHROMA_PAIR; index++) {
    const dcs = DCS + 16 * (index >> 1) + 4 * (index & 1);
    if (coded & (1 << index)) transformPair(index, steps + LUMA_WITH_DC * KIND_STEPS_BYTES, dcs, RESIDUES);
    else {
      const flat = i16x8.shr_s(i16x8.add(v128.load32_zero(dcs), i16x8.splat(4)), 3);
      const doubled = zipLow16(flat, flat);
      fillPair(RESIDUES, zipLow32(doubled, doubled));
    }
    addResiduePair(RESIDUES, to + 4 * stride * (index >> 1) + 8 * (index & 1), stride);
  }
}

/** Predicts a subblock, adds its upper and lower residues, stores it and gives it. */
// @inline
function finishSubblock(edge: v128, mode: u32, upper: v128, lower: v128, to: usize, stride: usize): v128 {
  const predicted = predictSubblock(edge, mode);
  const pixels = i8x16.narrow_i16x8_u(
    i16x8.add(i16x8.extend_low_i8x16_u(predicted), upper),
    i16x8.add(i16x8.extend_high_i8x16_u(predicted), lower),
  );
  v128.store32_lane(to, pixels, 0);
  v128.store32_lane(to + stride, pixels, 1);
  v128.store32_lane(to + 2 * stride, pixels, 2);
  v128.store32_lane(to + 3 * stride, pixels, 3);
  return pixels;
}

export function reconstructSubblocks(coded: u32, steps: usize, above: usize, to: usize, stride: usize): void {
  for (let index: u32 = 0; index < <u32>FIRST_CHROMA_PAIR; index++)
    fillPair(RESIDUES + index * PAIR_BYTES, i16x8.splat(0));
  for (let rest = coded & ((1 << FIRST_CHROMA_PAIR) - 1); rest; rest &= rest - 1)
    transformPair(ctz(rest), steps + LUMA_WITH_DC * KIND_STEPS_BYTES, 0, RESIDUES + ctz(rest) * PAIR_BYTES);

  // Every row's last subblock looks at the same pixels, above the next macroblock.
  const beyond = above + 16;
  for (let row: usize = 0; row < 4; row++, to += 4 * stride, above = to - stride) {
    let left = v128.load32_zero(to - 4);
    left = v128.load32_lane(to + stride - 4, left, 1);
    left = v128.load32_lane(to + 2 * stride - 4, left, 2);
    left = v128.load32_lane(to + 3 * stride - 4, left, 3);
    for (let half: usize = 0; half < 2; half++) {
      const pair = RESIDUES + (2 * row + half) * PAIR_BYTES;
      const modes = MODES + 4 * row + 2 * half;
      const x: usize = 8 * half;
      const a = v128.load(pair);
      const b = v128.load(pair, 16);
      const c = v128.load(pair, 32);
      const d = v128.load(pair, 48);
      let edge = edgeOf(left, above + x, above + x + 4);
      left = finishSubblock(edge, load<u8>(modes), zipLow64(a, b), zipLow64(c, d), to + x, stride);
      edge = edgeOf(left, above + x + 4, half ? beyond : above + 8);
      left = finishSubblock(edge, load<u8>(modes, 1), zipHigh64(a, b), zipHigh64(c, d), to + x + 4, stride);
    }
  }
}

/** `plane` is 0 or 1. */
export function reconstructChroma(
  plane: u32,
  mode: u32,
  coded: u32,
  steps: usize,
  above: usize,
  hasAbove: bool,
  hasLeft: bool,
  to: usize,
  stride: usize,
): void {
  predictSquare(mode, 8, above, hasAbove, hasLeft, to, stride);
  for (let half: u32 = 0; half < 2; half++) {
    const index = FIRST_CHROMA_PAIR + 2 * plane + half;
    if (!(coded & (1 << index))) continue;
    transformPair(index, steps + CHROMA * KIND_STEPS_BYTES, 0, RESIDUES);
    addResiduePair(RESIDUES, to + 4 * stride * half, stride);
  }
}
