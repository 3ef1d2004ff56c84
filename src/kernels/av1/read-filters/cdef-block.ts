// CDEF on one block (section 7.15.3): each sample is pulled towards those along a direction, and less towards those
// beside it.
import { frame } from '../read/frame';
import { isOn, Off, On } from '../variants';
import { splat } from '../samples';

const EIGHTS = memory.data<i16>([8, 8, 8, 8, 8, 8, 8, 8], 16);

/** Eight samples of a row, or for twins four, and four from `twin` bytes further on. */
// @inline
function samplesAt<Twins>(at: usize, twin: usize): v128 {
  return isOn<Twins>() ? v128.load64_lane(at + twin, v128.load64_zero(at), 1) : v128.load(at);
}

// @inline
function pull(tap: v128, centre: v128, strength: v128, shift: i32): v128 {
  const difference = i16x8.sub(tap, centre);
  const most = i16x8.sub_sat_u(strength, i16x8.shr_u(i16x8.abs(difference), shift));
  return i16x8.max_s(i16x8.min_s(difference, most), i16x8.neg(most));
}

// @inline
function pulls(first: v128, second: v128, centre: v128, strength: v128, shift: i32): v128 {
  return i16x8.add(pull(first, centre, strength, shift), pull(second, centre, strength, shift));
}

// @inline
function leastOf(least: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return i16x8.min_u(least, i16x8.min_u(i16x8.min_u(a, b), i16x8.min_u(c, d)));
}

// @inline
function mostOf(most: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return i16x8.max_s(most, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
}

// @inline
function dampingShift(damping: i32, strength: i32): i32 {
  return max(0, damping - (31 - clz(strength)));
}

/** What a block is filtered with. `taps` are the offsets for its plane. */
export class Strengths {
  taps: usize;
  direction: i32;
  primary: i32;
  secondary: i32;
  damping: i32;
  /** From Cb to Cr, in the strip and in the stripe. */
  twin: usize;
  toTwin: usize;
}
export const strengths = changetype<Strengths>(memory.data(offsetof<Strengths>(), 4));

// @inline
function tapsOf(turn: i32): usize {
  return strengths.taps + 8 * <usize>((strengths.direction + turn) & 7);
}

/** With only one kind of taps, the result cannot leave their range. */
// prettier-ignore
function filterRows<Primary, Secondary, Twins>(from: usize, to: usize, stride: usize, rows: i32): void {
  const twin = strengths.twin;
  const near = load<usize>(tapsOf(0)), far = load<usize>(tapsOf(0), 4);
  const nearLeft = load<usize>(tapsOf(2)), farLeft = load<usize>(tapsOf(2), 4);
  const nearRight = load<usize>(tapsOf(6)), farRight = load<usize>(tapsOf(6), 4);
  const primaryShift = dampingShift(strengths.damping, strengths.primary);
  const secondaryShift = dampingShift(strengths.damping, strengths.secondary);
  const primary = splat(strengths.primary), secondary = splat(strengths.secondary);
  const isOdd = (strengths.primary >> (frame.bitDepth - 8)) & 1;
  const nearWeight = splat(4 - isOdd), farWeight = splat(2 + isOdd);
  do {
    const centre = samplesAt<Twins>(from, twin);
    let sum = splat(0), least = centre, most = centre;
    if (isOn<Secondary>()) {
      let a = samplesAt<Twins>(from + nearLeft, twin), b = samplesAt<Twins>(from - nearLeft, twin);
      let c = samplesAt<Twins>(from + nearRight, twin), d = samplesAt<Twins>(from - nearRight, twin);
      sum = pulls(a, b, centre, secondary, secondaryShift);
      sum = i16x8.shl(i16x8.add(sum, pulls(c, d, centre, secondary, secondaryShift)), 1);
      least = leastOf(least, a, b, c, d); most = mostOf(most, a, b, c, d);
      a = samplesAt<Twins>(from + farLeft, twin); b = samplesAt<Twins>(from - farLeft, twin);
      c = samplesAt<Twins>(from + farRight, twin); d = samplesAt<Twins>(from - farRight, twin);
      sum = i16x8.add(sum, pulls(a, b, centre, secondary, secondaryShift));
      sum = i16x8.add(sum, pulls(c, d, centre, secondary, secondaryShift));
      least = leastOf(least, a, b, c, d); most = mostOf(most, a, b, c, d);
    }
    if (isOn<Primary>()) {
      const a = samplesAt<Twins>(from + near, twin), b = samplesAt<Twins>(from - near, twin);
      const c = samplesAt<Twins>(from + far, twin), d = samplesAt<Twins>(from - far, twin);
      sum = i16x8.add(sum, i16x8.mul(pulls(a, b, centre, primary, primaryShift), nearWeight));
      sum = i16x8.add(sum, i16x8.mul(pulls(c, d, centre, primary, primaryShift), farWeight));
      least = leastOf(least, a, b, c, d); most = mostOf(most, a, b, c, d);
    }
    let samples = i16x8.add(centre, i16x8.shr_s(i16x8.add(i16x8.add(sum, i16x8.shr_s(sum, 15)), v128.load(EIGHTS)), 4));
    if (isOn<Primary>() && isOn<Secondary>()) samples = i16x8.min_s(i16x8.max_s(samples, least), most);
    if (isOn<Twins>()) {
      v128.store64_lane(to, samples, 0);
      v128.store64_lane(to + strengths.toTwin, samples, 1);
    } else v128.store(to, samples);
    from += stride;
    to += stride;
  } while (--rows);
}

// @inline
export function filterBlock<Twins>(from: usize, to: usize, stride: usize, rows: i32): void {
  if (strengths.primary && strengths.secondary) filterRows<On, On, Twins>(from, to, stride, rows);
  else if (strengths.primary) filterRows<On, Off, Twins>(from, to, stride, rows);
  else if (strengths.secondary) filterRows<Off, On, Twins>(from, to, stride, rows);
}
