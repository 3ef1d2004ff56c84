// The symbol decoder (section 8.2), over distributions as syntax/cdfs.ts of the encoder lays them out.
//
// The top 16 bits of `tile.window` are SymbolValue. Below them come more of the tile's bits, inverted, and then a
// single 1 that marks their end. When that has left the lower half, 32 more are read.
import { splat } from '../../samples';
import { CERTAIN } from '../../syntax/cdfs';
import { frame } from '../frame';
import { tile } from '../tile';

export const VALUE_SHIFT: u64 = 48;
/** EC_MIN_PROB. */
export const LEAST_SHARE: u32 = 4;
/** Where a distribution's first probability lies. */
export const FIRST: usize = 4;

/** What is added to the bounds of 16 symbols. Those of fewer symbols start later. */
// prettier-ignore
const FLOORS = memory.data<u16>([
  60, 56, 52, 48, 44, 40, 36, 32, 28, 24, 20, 16, 12, 8, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
], 16);
/** The range, and then the lower bound of each symbol. */
const BOUNDS = memory.data(48, 16) + 14;

/**
 * The three probabilities of a short distribution adapt as one 64-bit number: each moves a part of the way to 32768
 * or to 0. For each rate from 4 to 7 there are 64 bytes: for each symbol the targets, raised by 32768 and rounded
 * so that every difference is positive; then a mask for the shifted differences, and the raise as it is after the
 * shift.
 */
const RATES = memory.data(4 * 64, 16);
const LANES: u64 = 0x000100010001;
for (let rate = 4; rate <= 7; rate++) {
  const at = RATES + 64 * <usize>(rate - 4);
  for (let symbol = 0; symbol < 4; symbol++) {
    const rising = LANES & ((u64(1) << u64(16 * symbol)) - 1);
    store<u64>(at + 8 * <usize>symbol, (LANES + rising) * CERTAIN + (LANES - rising) * ((1 << rate) - 1));
  }
  store<u64>(at, LANES * (0xffff >> rate), 32);
  store<u64>(at, LANES * (CERTAIN >> rate), 40);
}

/** Counts a distribution's uses up to 32, and gives how many sixteens there were before. */
// @inline
function countUse(cdf: usize): u32 {
  const count = <u32>load<u16>(cdf);
  store<u16>(cdf, count + 1 - (count >> 5));
  return count >> 4;
}

/** For three symbols or four. */
// @inline
export function adaptShort(cdf: usize, symbol: u32, isOfFour: bool): void {
  const stage = countUse(cdf) + <u32>isOfFour;
  const at: usize = 64 * stage;
  const old = load<u64>(cdf, FIRST);
  const steps = ((load<u64>(at + 8 * symbol, RATES) - old) >> u64(stage + 4)) & load<u64>(at, RATES + 32);
  store<u64>(cdf, old - load<u64>(at, RATES + 40) + steps, FIRST);
}

// @inline
function refilled(window: u64): u64 {
  if (<u32>window) return window;
  const position = tile.position;
  tile.position = position + 4;
  const word = ~load<u32>(min(position, tile.end));
  const bits: u64 = rotl<u32>(word & 0xff00ff00, 8) | rotr<u32>(word & 0x00ff00ff, 8);
  return (window & (window - 1)) | ((2 * bits + 1) << (ctz(window) - 32));
}

export function startSymbols(): void {
  tile.range = CERTAIN;
  tile.window = refilled((<u64>1) << 62);
}

/** How many bits have been decoded beyond the tile's end. A tile may need 14 (section 8.2.4). */
export function bitsPastEnd(): i32 {
  return 8 * <i32>(tile.position - tile.end) - (47 - <i32>ctz(tile.window));
}

/** The lower bound of a symbol with this probability, if `after` symbols follow it. */
// @inline
export function boundOf(range: u32, share: u32, after: u32): u32 {
  return (((range >> 8) * (share >> 6)) >> 1) + LEAST_SHARE * after;
}

/** The lower bound of a 0 that is as likely as a 1. */
// @inline
export function middleOf(range: u32): u32 {
  return ((range >> 8) << 7) + LEAST_SHARE;
}

/** How many bits bring a range back to 32768 or more. */
// @inline
export function shiftOf(range: u32): u32 {
  return clz(range) - 16;
}

// @inline
export function narrowed(window: u64, lower: u32, shift: u32): u64 {
  return refilled((window - ((<u64>lower) << VALUE_SHIFT)) << shift);
}

// @inline
function narrow(lower: u32, upper: u32): void {
  const shift = shiftOf(upper - lower);
  tile.range = (upper - lower) << shift;
  tile.window = narrowed(tile.window, lower, shift);
}

// @inline
function valueOf(): u32 {
  return <u32>(tile.window >> VALUE_SHIFT);
}

// @inline
function readSplit(bound: u32): bool {
  const isOne = valueOf() < bound;
  narrow(select<u32>(0, bound, isOne), select(bound, tile.range, isOne));
  return isOne;
}

export function readBit(): i32 {
  return <i32>readSplit(middleOf(tile.range));
}

export function readLiteral(bits: i32): i32 {
  let literal = 0;
  for (; bits > 0; bits--) literal = 2 * literal + <i32>readSplit(middleOf(tile.range));
  return literal;
}

/** NS(count). */
export function readUniform(count: i32): i32 {
  const bits = 32 - clz(count);
  const short = (1 << bits) - count;
  const value = readLiteral(bits - 1);
  return value < short ? value : 2 * value - short + readBit();
}

/** A flag that is set in `share` of `CERTAIN` cases. */
export function readWithOdds(share: u32): bool {
  return readSplit(boundOf(tile.range, share, 1));
}

/** A symbol out of two. */
export function readFlag(cdf: usize): bool {
  const share = <u32>load<u16>(cdf, FIRST);
  const isOne = readSplit(boundOf(tile.range, share, 1));
  if (frame.adaptsCdfs) {
    const rate = countUse(cdf) + 4;
    store<u16>(cdf, select(share + ((<u32>CERTAIN - share) >> rate), share - (share >> rate), isOne), FIRST);
  }
  return isOne;
}

/** A symbol out of three or four. */
// @inline
function readFew(cdf: usize, symbols: u32): i32 {
  const range = tile.range;
  const value = valueOf();
  const first = boundOf(range, load<u16>(cdf, FIRST), symbols - 1);
  const second = boundOf(range, load<u16>(cdf, FIRST + 2), symbols - 2);
  const third = symbols == 4 ? boundOf(range, load<u16>(cdf, FIRST + 4), 1) : 0;
  const symbol = <u32>(value < first) + <u32>(value < second) + <u32>(value < third);
  const lower = select(
    select<u32>(0, third, value < third),
    select(second, first, value < first),
    value < second,
  );
  narrow(
    lower,
    select(select(third, second, value < third), select(first, range, value < first), value < second),
  );
  if (frame.adaptsCdfs) adaptShort(cdf, symbol, symbols == 4);
  return symbol;
}

export function readOfThree(cdf: usize): i32 {
  return readFew(cdf, 3);
}

export function readOfFour(cdf: usize): i32 {
  return readFew(cdf, 4);
}

/** Stores the bounds of eight symbols, and tells which of them the value reaches. */
// @inline
function reachedOf(cdf: usize, symbols: i32, half: usize): v128 {
  const shares = v128.load(cdf + half, FIRST);
  // The product would need 17 bits, so the share's last bit is multiplied apart.
  const high = i16x8.mul(i16x8.shr_u(shares, 7), splat(tile.range >> 8));
  const low = v128.and(i16x8.shr_s(i16x8.shl(shares, 9), 15), splat(tile.range >> 9));
  const bounds = i16x8.add(i16x8.add(high, low), v128.load(FLOORS + 2 * <usize>(16 - symbols) + half));
  v128.store(BOUNDS + 2 + half, bounds);
  return i16x8.le_u(bounds, splat(valueOf()));
}

// @inline
function adaptEight(at: usize, reached: v128, rate: i32): void {
  const old = v128.load(at, FIRST);
  const target = v128.bitselect(splat((1 << rate) - 1), splat(CERTAIN), reached);
  v128.store(at, i16x8.add(old, i16x8.shr_s(i16x8.sub(target, old), rate)), FIRST);
}

/** A symbol out of up to 16, by a long distribution. */
export function readSymbol(cdf: usize, symbols: i32): i32 {
  store<u16>(BOUNDS, tile.range);
  const early = reachedOf(cdf, symbols, 0);
  const late = symbols > 8 ? reachedOf(cdf, symbols, 16) : early;
  const symbol = ctz(i8x16.bitmask(i8x16.narrow_i16x8_s(early, late)));
  narrow(load<u16>(BOUNDS + 2 * <usize>symbol, 2), load<u16>(BOUNDS + 2 * <usize>symbol));
  if (frame.adaptsCdfs) {
    const rate = 4 + <i32>countUse(cdf) + <i32>(symbols > 3);
    adaptEight(cdf, early, rate);
    if (symbols > 8) adaptEight(cdf + 16, late, rate);
  }
  return symbol;
}
