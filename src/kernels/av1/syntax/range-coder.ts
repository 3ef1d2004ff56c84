// The arithmetic coder: the inverse of section 8.2 of the specification.
import { LANE_NUMBERS, splat } from '../samples';
import { CERTAIN } from './cdfs';
import { bitsOf } from './costs';

const PROBABILITY_SHIFT = 6;
/** Every symbol has this much of the range, however unlikely it is. */
const LEAST_SHARE = 4;
/** A decoder reads this many bits ahead. */
const WINDOW_BITS = 15;

export class Coder {
  /** The start of the interval: the `bits` bits that are not yet written, and above them a carry. */
  low: u64;
  bits: i32;
  range: u32;
  /** Where the next byte goes. A carry may run back as far as the byte before the first. */
  to: usize;
}

export const coder = changetype<Coder>(memory.data(offsetof<Coder>(), 16));

export function resetCoder(): void {
  coder.low = 0;
  coder.bits = WINDOW_BITS;
  coder.range = CERTAIN;
}

/** Writes the top `bytes` bytes of `low`. */
function flush(bytes: i32): void {
  const to = coder.to;
  if (coder.low >> coder.bits) {
    let at = to;
    do store<u8>(--at, load<u8>(at) + 1);
    while (!load<u8>(at));
  }
  store<u64>(to, bswap<u64>(coder.low << (64 - coder.bits)));
  coder.to = to + <usize>bytes;
  coder.bits -= 8 * bytes;
  coder.low &= ((<u64>1) << coder.bits) - 1;
}

/** Keeps the part of the range between two marks, which count from its end. */
// @inline
function narrow(upper: u32, lower: u32): void {
  const shift = clz(upper - lower) - 16;
  const bits = coder.bits + <i32>shift;
  coder.low = (coder.low + <u64>(coder.range - upper)) << shift;
  coder.range = (upper - lower) << shift;
  coder.bits = bits;
  if (bits >= 48) flush(4);
}

// @inline
function markOf(left: u32, symbolsAfter: i32): u32 {
  return (((coder.range >> 8) * (left >> PROBABILITY_SHIFT)) >> 1) + LEAST_SHARE * symbolsAfter;
}

/** A bit that is 1 with a chance of `share` in `CERTAIN`. */
// @inline
export function writeFlag(bit: bool, share: u32): void {
  const mark = markOf(share, 1);
  narrow(select(mark, coder.range, bit), select<u32>(0, mark, bit));
}

export function writeLiteral(value: i32, bits: i32): void {
  while (bits-- > 0) writeFlag(<bool>((value >> bits) & 1), CERTAIN / 2);
}

// @inline
function encode(cdf: usize, symbol: i32, symbols: i32): void {
  const at = cdf + 2 * <usize>symbol;
  const upper = markOf(load<u16>(at, 2), symbols - symbol);
  narrow(select(upper, coder.range, symbol), markOf(load<u16>(at, 4), symbols - symbol - 1));
}

/** Counts a use, and gives the shift by which the distribution adapts to it. */
// @inline
function countUse(cdf: usize, symbols: i32): i32 {
  const uses = <i32>load<u16>(cdf);
  store<u16>(cdf, uses + <i32>(uses < 32));
  return 4 + (uses >> 4) + <i32>(symbols > 3);
}

// @inline
function adapted(cdf: usize, left: v128, symbol: i32, rate: i32): v128 {
  const raised = i16x8.add(left, i16x8.shr_u(i16x8.sub(v128.load16_splat(cdf, 2), left), rate));
  const before = i16x8.gt_s(splat(symbol), v128.load(LANE_NUMBERS));
  return v128.bitselect(raised, i16x8.sub(left, i16x8.shr_u(left, rate)), before);
}

/** For a distribution of up to 4 symbols, in a hot loop. */
// @inline
export function writeShortSymbol(cdf: usize, symbol: i32, symbols: i32): void {
  encode(cdf, symbol, symbols);
  v128.store64_lane(cdf, adapted(cdf, v128.load64_zero(cdf, 4), symbol, countUse(cdf, symbols)), 0, 4);
}

export function writeSymbol(cdf: usize, symbol: i32, symbols: i32): void {
  if (symbols <= 4) {
    writeShortSymbol(cdf, symbol, symbols);
    return;
  }
  encode(cdf, symbol, symbols);
  const rate = countUse(cdf, symbols);
  v128.store(cdf, adapted(cdf, v128.load(cdf, 4), symbol, rate), 4);
  v128.store(cdf, adapted(cdf, v128.load(cdf, 20), symbol - 8, rate), 20);
}

/** Ends on a number in the interval whose last window is a one and then zeros, as a tile must. */
export function finishCoder(): void {
  const one: u64 = 1 << (WINDOW_BITS - 1);
  coder.low = ((coder.low + one - 1) & ~(2 * one - 1)) | one;
  flush((coder.bits - (WINDOW_BITS - 1) + 7) >> 3);
}

/** For syntax that is priced by the code that writes it. Gives the symbol's bits, or writes it and gives nothing. */
// @inline
export function putSymbol(write: bool, cdf: usize, symbol: i32, symbols: i32): f32 {
  if (!write) return bitsOf(cdf, symbol);
  writeSymbol(cdf, symbol, symbols);
  return 0;
}

// @inline
export function putLiteral(write: bool, value: i32, bits: i32): f32 {
  if (write) writeLiteral(value, bits);
  return <f32>bits;
}
