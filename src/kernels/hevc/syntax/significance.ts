// Which coefficients of a sub-block are not zero: sig_coeff_flag, and its contexts (9.3.4.2.5).
import { tile } from '../tile';
import { adapt, contextAt, loadContext, lpsRange, refilled } from './cabac';
import { SIGNIFICANT } from './contexts';
import { placeAt, scanOf } from './scans';

// A pattern gives sigCtx for each coefficient. The first four are by prevCsbf: 1 for the right, 2 for below.
export const PATTERN_4X4 = 4;
export const PATTERN_FLAT = 5;
const PATTERN_COUNT = 6;

// prettier-ignore
const PATTERNS_BY_PLACE = memory.data<u8>([
  2, 1, 1, 0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0,
  2, 2, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0,
  2, 1, 0, 0, 2, 1, 0, 0, 2, 1, 0, 0, 2, 1, 0, 0,
  2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2,
  0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8, 7, 7, 8, 8,
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
]);

/** The same for each order of scanning, by index and as offsets of context variables. */
const PATTERNS = memory.data(3 * PATTERN_COUNT * 16, 16);

// @inline
export function patternOf(order: i32, pattern: i32): usize {
  return PATTERNS + 16 * (PATTERN_COUNT * order + pattern);
}

export function buildSignificanceContexts(): void {
  for (let order = 0; order < 3; order++) {
    for (let entry = 0; entry < 16 * PATTERN_COUNT; entry++) {
      const place = placeAt(scanOf(order, 2), entry & 15);
      const context = load<u8>(PATTERNS_BY_PLACE + (entry & ~15) + 4 * (place >> 3) + (place & 3));
      store<u8>(patternOf(order, 0) + entry, contextAt(context));
    }
  }
}

/**
 * Reads the flags of the coefficients from `index` down to 1, and shifts each into `flags`.
 * The pattern counts from the context `first` of sig_coeff_flag.
 */
export function readSignificance(pattern: usize, first: i32, index: i32, flags: u32): u32 {
  const base = contextAt(SIGNIFICANT + first);
  let value = tile.value;
  let range = tile.range;
  for (let entry = pattern + index; entry > pattern; entry--) {
    const offset = base + load<u8>(entry);
    const context = loadContext(offset);
    const lps = lpsRange(context, range);
    const mps = range - lps;
    const isLps = value >= mps;
    range = select(lps, mps, isLps);
    const shift = clz(range);
    range <<= shift;
    flags = 2 * flags + adapt(offset, context, isLps);
    value = refilled(select(value - mps, value, isLps) << shift);
  }
  tile.value = value;
  tile.range = range;
  return flags;
}
