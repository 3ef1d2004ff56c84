// The magnitudes and signs of a sub-block's coefficients (7.3.8.11), in the order of coding.
import { picture } from '../picture';
import { fail, Outcome, RICE_STATISTICS } from '../tile';
import { count, Tool } from '../tools';
import { bypass, bypassInline, consumeBypass, decisionInline, MAX_BYPASS_BINS, peekBypass } from './cabac';
import { GREATER_1, GREATER_2 } from './contexts';

/** Up to 16 magnitudes, of 32 bits each. */
export const MAGNITUDES = memory.data(16 * 4, 16);

/** How many coefficients of a sub-block have flags for their magnitude. */
const FLAGGED = 8;
/** greater1Ctx after a flag of 0, in two bits for each value that it had. */
const NEXT_GREATER_1_CONTEXT = 0b11_11_10_00;
const FIRST: u32 = 0x80000000;
const RICE_PREFIX: u32 = 3;
const MAX_RICE: u32 = 4;
/** A longer one makes a coefficient of more than 16 bits. */
const MAX_SUFFIX_BINS: u32 = 15;

/** What the sub-blocks of a transform block share. */
class Levels {
  /** Where its contexts start among those of coeff_abs_level_greater2_flag. */
  firstSet: i32;
  /** Whether the last sub-block had a magnitude over 1 among its flags. */
  hadGreater: bool;
  /** sbType. */
  statistic: i32;
}

export const levels = changetype<Levels>(memory.data(offsetof<Levels>(), 16));

function readLongSuffix(prefix: u32, suffixBins: u32): u32 {
  count(Tool.LongEscape);
  if (suffixBins > MAX_SUFFIX_BINS) {
    fail(Outcome.BadCoefficient);
    return 0;
  }
  bypass(prefix + 1);
  return bypass(suffixBins);
}

/** coeff_abs_level_remaining (9.3.3.11). It is below 2 ** 17, whatever the data. */
// @inline
function readRemaining(rice: u32): u32 {
  const bins = peekBypass(MAX_BYPASS_BINS);
  const prefix = clz(~(bins << (32 - MAX_BYPASS_BINS)));
  const excess = max(prefix, RICE_PREFIX) - RICE_PREFIX;
  const suffixBins = rice + excess;
  const length = prefix + 1 + suffixBins;
  const start = (prefix - excess + (1 << excess) - 1) << rice;
  if (length > <u32>MAX_BYPASS_BINS || suffixBins > MAX_SUFFIX_BINS)
    return min<u32>(start + readLongSuffix(prefix, suffixBins), 1 << MAX_SUFFIX_BINS);
  const code = bins >> (MAX_BYPASS_BINS - length);
  consumeBypass(code, length);
  return start + (code & ((1 << suffixBins) - 1));
}

// @inline
function updateStatistic(at: usize, remaining: u32): void {
  count(Tool.PersistentRice);
  const statistic = <u32>load<u8>(at);
  if (remaining >= 3 << (statistic >> 2)) store<u8>(at, statistic + 1);
  else if (2 * remaining < 1 << (statistic >> 2) && statistic > 0) store<u8>(at, statistic - 1);
}

/** Completes the magnitudes that have a bit in `escapes`, the first highest. Gives the sum of what it added. */
function readEscapes(escapes: u32): u32 {
  let statistic: usize = picture.persistentRice ? RICE_STATISTICS + levels.statistic : 0;
  let rice: u32 = statistic ? load<u8>(statistic) >> 2 : 0;
  const maxRice = statistic ? MAX_SUFFIX_BINS : MAX_RICE;
  let sum: u32 = 0;
  do {
    const index = clz(escapes);
    escapes ^= FIRST >> index;
    const remaining = readRemaining(rice);
    const magnitude = load<u32>(MAGNITUDES + 4 * index) + remaining;
    store<u32>(MAGNITUDES + 4 * index, magnitude);
    sum += remaining;
    rice = min(rice + <u32>(magnitude > 3 << rice), maxRice);
    if (statistic) updateStatistic(statistic, remaining);
    statistic = 0;
  } while (escapes);
  return sum;
}

/** Fills in `total` of the MAGNITUDES, and gives their signs, the first in the top bit. `set` is 0 or 2. */
// @inline
export function readLevels(total: i32, set: i32, signHidden: bool): u32 {
  set += levels.firstSet + <i32>levels.hadGreater;
  const flagged = min(total, FLAGGED);
  v128.store(MAGNITUDES, i32x4.splat(1), 4 * FLAGGED);
  v128.store(MAGNITUDES, i32x4.splat(1), 4 * FLAGGED + 16);
  let escapes: u32 = 0;
  for (let index = 0, context = 1; index < flagged; index++) {
    const greater = decisionInline(GREATER_1 + 4 * set + context);
    store<u32>(MAGNITUDES + 4 * index, 1 + greater);
    escapes = 2 * escapes + greater;
    context = (NEXT_GREATER_1_CONTEXT >> (2 * context)) & 3 & (greater - 1);
  }
  escapes <<= 32 - flagged;
  let sum = <u32>total + popcnt(escapes);
  levels.hadGreater = escapes != 0;
  if (escapes) {
    const index = clz(escapes);
    const greater = decisionInline(GREATER_2 + set);
    store<u32>(MAGNITUDES + 4 * index, 2 + greater);
    sum += greater;
    escapes ^= ((1 - greater) << 31) >> index;
  }
  const signCount = total - <i32>signHidden;
  const signs = bypassInline(signCount) << (32 - signCount);
  escapes |= (u32.MAX_VALUE >> FLAGGED) & ~(u32.MAX_VALUE >> total);
  if (escapes) sum += readEscapes(escapes);
  return signs | (((sum & (<u32>signHidden)) << 31) >> signCount);
}
