// The arithmetic decoder (9.3.4.3).
//
// ivlCurrRange and ivlOffset are the top 9 bits of `range` and `value`. Below them `value` has the next bits of the
// stream, then a 1 that marks their end, then zeros. After `refilled`, it has at least 23 such bits.
//
// A context variable is 64 bits: its row of rangeTabLps at the top, its place in TRANSITIONS, and valMps in bit 0.
// AssemblyScript has one result a function, so hot loops keep `value` and `range` in locals and spell out each step.
import { fail, MODEL, Outcome, tile } from '../tile';

/** The bit of `range` and `value` that counts 1. */
const UNIT: u64 = 55;
const STATES = 63;
const TRANSITION_MASK = 0x7f0;

// prettier-ignore
const RANGE_TAB_LPS = memory.data<u8>([
  128, 176, 208, 240, 128, 167, 197, 227, 128, 158, 187, 216, 123, 150, 178, 205, 116, 142, 169, 195,
  111, 135, 160, 185, 105, 128, 152, 175, 100, 122, 144, 166, 95, 116, 137, 158, 90, 110, 130, 150,
  85, 104, 123, 142, 81, 99, 117, 135, 77, 94, 111, 128, 73, 89, 105, 122, 69, 85, 100, 116,
  66, 80, 95, 110, 62, 76, 90, 104, 59, 72, 86, 99, 56, 69, 81, 94, 53, 65, 77, 89,
  51, 62, 73, 85, 48, 59, 69, 80, 46, 56, 66, 76, 43, 53, 63, 72, 41, 50, 59, 69,
  39, 48, 56, 65, 37, 45, 54, 62, 35, 43, 51, 59, 33, 41, 48, 56, 32, 39, 46, 53,
  30, 37, 43, 50, 29, 35, 41, 48, 27, 33, 39, 45, 26, 31, 37, 43, 24, 30, 35, 41,
  23, 28, 33, 39, 22, 27, 32, 37, 21, 26, 30, 35, 20, 24, 29, 33, 19, 23, 27, 31,
  18, 22, 26, 30, 17, 21, 25, 28, 16, 20, 23, 27, 15, 19, 22, 25, 14, 18, 21, 24,
  14, 17, 20, 23, 13, 16, 19, 22, 12, 15, 18, 21, 12, 14, 17, 20, 11, 14, 16, 19,
  11, 13, 15, 18, 10, 12, 15, 17, 10, 12, 14, 16, 9, 11, 13, 15, 9, 11, 12, 14,
  8, 10, 12, 14, 8, 9, 11, 13, 7, 9, 11, 12, 7, 9, 10, 12, 7, 8, 10, 11,
  6, 8, 9, 11, 6, 7, 9, 10, 6, 7, 8, 9,
]);

// prettier-ignore
const TRANS_IDX_LPS = memory.data<u8>([
  0, 0, 1, 2, 2, 4, 4, 5, 6, 7, 8, 9, 9, 11, 11, 12, 13, 13, 15, 15, 16, 16, 18, 18, 19, 19, 21, 21, 22, 22, 23, 24,
  24, 25, 26, 26, 27, 27, 28, 29, 29, 30, 30, 30, 31, 32, 32, 33, 33, 33, 34, 34, 35, 35, 35, 36, 36, 36, 37, 37, 37, 38, 38,
]);

/** For each pStateIdx and valMps, the context variable after the more probable bin and after the less probable. */
const TRANSITIONS = memory.data(2 * STATES * 16, 16);

export function contextVariable(state: i32, mps: i32): u64 {
  const ranges = <u64>bswap<u32>(load<u32>(RANGE_TAB_LPS + 4 * state));
  return (ranges << (UNIT - 24)) | (<u64>(16 * (2 * state + mps) + mps));
}

export function buildTransitions(): void {
  for (let index = 0; index < 2 * STATES; index++) {
    const state = index >> 1;
    const mps = index & 1;
    const at = TRANSITIONS + 16 * index;
    store<u64>(at, contextVariable(min(state + 1, STATES - 1), mps));
    store<u64>(at, contextVariable(load<u8>(TRANS_IDX_LPS + state), state ? mps : 1 - mps), 8);
  }
}

/** Past the end of the data it gives the same bytes again, until the end of the CTB finds that out. */
// @inline
function nextWord(): u64 {
  const next = tile.next;
  tile.next = next + 4;
  const word = load<u32>(min(next, tile.end));
  return <u64>(rotl<u32>(word & 0xff00ff00, 8) | rotr<u32>(word & 0x00ff00ff, 8));
}

// @inline
export function refilled(value: u64): u64 {
  if (!(<u32>value)) value = (value & (value - 1)) | ((2 * nextWord() + 1) << (ctz(value) - 32));
  return value;
}

/** Starts at `tile.next` (9.3.2.5). */
export function startDecoder(): void {
  tile.range = (<u64>510) << UNIT;
  tile.value = (2 * nextWord() + 1) << 31;
  tile.started = true;
  if (tile.value < tile.range) return;
  fail(Outcome.BadArithmeticCode);
  tile.value = 1;
}

/** The address after the last byte that the decoder has used a bit of. */
// @inline
export function usedEnd(): usize {
  return tile.next - <usize>((UNIT - 1 - ctz(tile.value)) >> 3);
}

/** The offset of a context variable in the model. */
// @inline
export function contextAt(index: i32): usize {
  return 8 * index;
}

// @inline
export function loadContext(offset: usize): u64 {
  return load<u64>(MODEL + offset);
}

// @inline
export function lpsRange(context: u64, range: u64): u64 {
  return (context << ((range >> (UNIT + 3)) & 24)) & ((<u64>0xff) << UNIT);
}

/** Moves the context variable on, and gives the bin. */
// @inline
export function adapt(offset: usize, context: u64, isLps: bool): u32 {
  store<u64>(MODEL + offset, load<u64>(TRANSITIONS + (((<u32>context) & TRANSITION_MASK) + 8 * <u32>isLps)));
  return ((<u32>context) ^ (<u32>isLps)) & 1;
}

// @inline
export function decisionInline(index: i32): u32 {
  const context = loadContext(contextAt(index));
  const value = tile.value;
  const lps = lpsRange(context, tile.range);
  const mps = tile.range - lps;
  const isLps = value >= mps;
  const range = select(lps, mps, isLps);
  const shift = clz(range);
  tile.range = range << shift;
  tile.value = refilled(select(value - mps, value, isLps) << shift);
  return adapt(contextAt(index), context, isLps);
}

export function decision(index: i32): u32 {
  return decisionInline(index);
}

/** Bypass bins are the digits of a long division, so one division finds up to this many. */
export const MAX_BYPASS_BINS = 22;

/** The next `count` bypass bins, the first highest. They are not consumed. */
// @inline
export function peekBypass(count: u32): u32 {
  return <u32>(tile.value >> (UNIT - count)) / <u32>(tile.range >> UNIT);
}

// @inline
export function consumeBypass(bins: u32, count: u32): void {
  tile.value = refilled((tile.value << count) - <u64>bins * tile.range);
}

// @inline
export function bypassInline(count: u32): u32 {
  const bins = peekBypass(count);
  consumeBypass(bins, count);
  return bins;
}

export function bypass(count: u32): u32 {
  return bypassInline(count);
}

/** Counts bypass bins of 1, up to a 0 or to `most`. */
export function bypassUnary(most: i32): i32 {
  let ones = 0;
  while (ones < most && bypass(1)) ones++;
  return ones;
}

/** After a 1, the data goes on at `usedEnd()`. */
export function terminates(): bool {
  const range = tile.range - ((<u64>2) << UNIT);
  if (tile.value >= range) return true;
  tile.range = range << clz(range);
  tile.value = refilled(tile.value << clz(range));
  return false;
}
