// What levels cost, in tables that follow the distributions from time to time.
import { Shape } from '../shapes';
import {
  BASE_CONTEXTS,
  BASE_LEVEL_CDFS,
  KINDS,
  RANGE_CDFS,
  RANGE_CONTEXTS,
  RANGE_KINDS,
  rangeKindOf,
  SHORT,
} from '../syntax/cdfs';
import { bitsOf } from '../syntax/costs';
import {
  BASE_LIMIT,
  endClassCdf,
  endClassOf,
  endExtraCdf,
  lastLevelCdf,
  MARKS,
  nearMarks,
  RANGE_LIMIT,
} from '../syntax/residual';
import { GRID_ROW } from '../transform/grid';
import { Scan, stepOf } from '../transform/scans';

const SIGN_BITS: f32 = 1;

/** For each kind and context, floats for the levels from 0 to `BASE_LIMIT`, with their sign. */
const BASE_RATES = memory.data(KINDS * BASE_CONTEXTS * 16, 16);
/** Likewise to `RANGE_LIMIT`, for what comes on top of that. */
const RANGE_RATES = memory.data(RANGE_KINDS * RANGE_CONTEXTS * 64, 16);

export function refreshRates(): void {
  for (let context: usize = 0; context < <usize>(KINDS * BASE_CONTEXTS); context++) {
    const cdf = BASE_LEVEL_CDFS + context * SHORT;
    const to = BASE_RATES + context * 16;
    store<f32>(to, bitsOf(cdf, 0));
    for (let level = 1; level <= BASE_LIMIT; level++)
      store<f32>(to + 4 * <usize>level, bitsOf(cdf, level) + SIGN_BITS);
  }
  for (let context: usize = 0; context < <usize>(RANGE_KINDS * RANGE_CONTEXTS); context++) {
    const cdf = RANGE_CDFS + context * SHORT;
    const to = RANGE_RATES + context * 64;
    const more = bitsOf(cdf, 3);
    let rates = f32x4(bitsOf(cdf, 0), bitsOf(cdf, 1), bitsOf(cdf, 2), more + 1);
    // The fourth lane is overwritten but for the last, where it is the shortest Golomb code.
    for (let level = BASE_LIMIT; level < RANGE_LIMIT; level += 3) {
      v128.store(to + 4 * <usize>level, rates);
      rates = f32x4.add(rates, f32x4.splat(more));
    }
  }
}

// @inline
export function baseRatesOf(kind: i32): usize {
  return BASE_RATES + <usize>kind * BASE_CONTEXTS * 16;
}

// @inline
export function rangeRatesOf(kind: i32): usize {
  return RANGE_RATES + <usize>rangeKindOf(kind) * RANGE_CONTEXTS * 64;
}

/** `level` is at most `BASE_LIMIT`. */
// @inline
export function baseRate(rates: usize, context: i32, level: i32): f32 {
  return load<f32>(rates + <usize>(16 * context + 4 * level));
}

/** `level` is at most `RANGE_LIMIT`. */
// @inline
export function rangeRate(rates: usize, context: i32, level: i32): f32 {
  return load<f32>(rates + <usize>(64 * context + 4 * level));
}

/** What it costs that the scan ends at `index`, with a level of at most `BASE_LIMIT` there. */
export function endingRate(kind: i32, shape: Shape, scan: Scan, index: i32, level: i32): f32 {
  const endClass = endClassOf(index + 1);
  const bits =
    bitsOf(endClassCdf(kind, shape, scan), endClass) + bitsOf(lastLevelCdf(kind, shape, index), level - 1);
  if (endClass < 2) return bits + SIGN_BITS;
  return (
    bits +
    SIGN_BITS +
    bitsOf(endExtraCdf(kind, endClass), (index >> (endClass - 2)) & 1) +
    <f32>(endClass - 2)
  );
}

/** What the level at `from` costs more if one of those in its context is 1 higher. */
// @inline
function costOfHigherContext(scan: Scan, rates: usize, from: usize): f32 {
  const first = <i32>stepOf(scan.steps, <i32>load<u16>(scan.counts + from) - 1).baseContext;
  const far = <i32>load<u16>(from + scan.fourth, MARKS) + <i32>load<u16>(from + scan.fifth, MARKS);
  const sum = (nearMarks(from, scan.third) + far) & 0xff;
  if (!first || sum & 1 || sum > 6) return 0;
  const level = <i32>load<u8>(from, MARKS);
  return baseRate(rates, first + sum / 2 + 1, level) - baseRate(rates, first + sum / 2, level);
}

// @inline
function costToOne(scan: Scan, rates: usize, place: usize, offset: usize): f32 {
  if (offset > place || offset % GRID_ROW > place % GRID_ROW) return 0;
  return costOfHigherContext(scan, rates, place - offset);
}

/** What a level that is 1 higher at `place` adds to the cost of those whose context it is in, as they are marked. */
export function costToEarlier(scan: Scan, rates: usize, place: usize): f32 {
  const adjoining = costToOne(scan, rates, place, 2) + costToOne(scan, rates, place, GRID_ROW);
  const further = costToOne(scan, rates, place, scan.fourth) + costToOne(scan, rates, place, scan.fifth);
  return adjoining + costToOne(scan, rates, place, scan.third) + further;
}
