// What symbols will cost, judged from their counts. tokens.ts describes the layouts.
import { DISTANCE_PREFIXES, LENGTH_PREFIXES, LITERALS, prefixExtraBits } from '../vp8l-codes';
import { sumOfLanes } from './residuals';
import { ALPHA, BLUE, DISTANCE, GREEN, LENGTH, PRICE_OF_BIT, PRICE_STRIDE, RED, symbolsWith } from './tokens';

/** About what it takes to describe a code: one with a single symbol, any other, and each symbol of that. */
const SIMPLE_CODE_BITS: f32 = 11;
const CODE_BITS: f32 = 60;
const SYMBOL_BITS: f32 = 3.5;

/** A symbol that has not been seen is priced as if it had been, this often. */
const UNSEEN: f32 = 0.25;

/** Within 0.008: the bits of a float give a straight line between powers of two, and a parabola bends it. */
// @inline
function log2(values: v128): v128 {
  const rough = f32x4.sub(
    f32x4.mul(f32x4.convert_i32x4_s(values), f32x4.splat(1 / <f32>(1 << 23))),
    f32x4.splat(127),
  );
  const fraction = f32x4.sub(rough, f32x4.floor(rough));
  return f32x4.add(rough, f32x4.mul(f32x4.sub(fraction, f32x4.mul(fraction, fraction)), f32x4.splat(0.3466)));
}

/** A prefix code gives even the commonest symbol a whole bit. */
// @inline
function bitsOfEach(counts: v128, logOfTotal: v128): v128 {
  const seen = f32x4.pmax(f32x4.convert_i32x4_s(counts), f32x4.splat(UNSEEN));
  return f32x4.pmax(f32x4.sub(logOfTotal, log2(seen)), f32x4.splat(1));
}

/** Of the sum of two sets of counts. `shareOfCode` weighs the code's own description. */
function alphabetBits(a: usize, b: usize, first: u32, symbols: u32, shareOfCode: f32): f32 {
  const end = 4 * (first + symbols);
  let totals = i32x4.splat(0);
  let unused = totals;
  for (let at = 4 * first; at < end; at += 16) {
    const counts = i32x4.add(v128.load(a + at), v128.load(b + at));
    totals = i32x4.add(totals, counts);
    unused = i32x4.sub(unused, i32x4.eq(counts, i32x4.splat(0)));
  }
  const used = symbols - sumOfLanes(unused);
  if (used <= 1) return SIMPLE_CODE_BITS * shareOfCode;
  const logOfTotal = log2(f32x4.splat(<f32>sumOfLanes(totals)));
  let bits = f32x4.splat(0);
  for (let at = 4 * first; at < end; at += 16) {
    const counts = i32x4.add(v128.load(a + at), v128.load(b + at));
    if (v128.any_true(counts))
      bits = f32x4.add(bits, f32x4.mul(f32x4.convert_i32x4_s(counts), bitsOfEach(counts, logOfTotal)));
  }
  return <f32>sumOfLanes(i32x4.trunc_sat_f32x4_s(bits)) + (CODE_BITS + SYMBOL_BITS * <f32>used) * shareOfCode;
}

function extraBits(a: usize, b: usize, first: u32, prefixes: u32): f32 {
  let bits: u32 = 0;
  for (let prefix: u32 = 0; prefix < prefixes; prefix++) {
    const at = 4 * (first + prefix);
    bits += (load<u32>(a + at) + load<u32>(b + at)) * prefixExtraBits(prefix);
  }
  return <f32>bits;
}

/** About the bits that two groups would take as one. Its codes count for `shareOfCodes`, which is less for a sample. */
export function vp8lEstimateBits(a: usize, b: usize, cacheBits: u32, shareOfCodes: f32): f32 {
  return (
    alphabetBits(a, b, RED, LITERALS, shareOfCodes) +
    alphabetBits(a, b, BLUE, LITERALS, shareOfCodes) +
    alphabetBits(a, b, ALPHA, LITERALS, shareOfCodes) +
    alphabetBits(a, b, DISTANCE, DISTANCE_PREFIXES, shareOfCodes) +
    alphabetBits(a, b, GREEN, symbolsWith(cacheBits) - GREEN, shareOfCodes) +
    extraBits(a, b, LENGTH, LENGTH_PREFIXES) +
    extraBits(a, b, DISTANCE, DISTANCE_PREFIXES)
  );
}

function priceAlphabet(counts: usize, first: u32, symbols: u32, prices: usize): void {
  const end = first + symbols;
  let totals = i32x4.splat(0);
  for (let symbol = first; symbol < end; symbol += 4)
    totals = i32x4.add(totals, v128.load(counts + 4 * symbol));
  // An alphabet that is hardly used must not look cheap.
  const total = i32x4.splat(max<u32>(sumOfLanes(totals), 1));
  const logOfTotal = log2(f32x4.add(f32x4.convert_i32x4_s(total), f32x4.splat(<f32>symbols * UNSEEN)));
  for (let symbol = first; symbol < end; symbol += 4) {
    const four = v128.load(counts + 4 * symbol);
    const scaled = f32x4.nearest(f32x4.mul(bitsOfEach(four, logOfTotal), f32x4.splat(<f32>PRICE_OF_BIT)));
    // The only symbol of an alphabet takes no bits.
    const each = v128.andnot(i32x4.trunc_sat_f32x4_s(scaled), i32x4.eq(four, total));
    const to = prices + PRICE_STRIDE * symbol;
    v128.store16_lane(to, each, 0);
    v128.store16_lane(to + PRICE_STRIDE, each, 2);
    v128.store16_lane(to + 2 * PRICE_STRIDE, each, 4);
    v128.store16_lane(to + 3 * PRICE_STRIDE, each, 6);
  }
}

function priceExtraBits(first: u32, prefixes: u32, prices: usize): void {
  for (let prefix: u32 = 0; prefix < prefixes; prefix++) {
    const at = prices + PRICE_STRIDE * (first + prefix);
    store<u16>(at, load<u16>(at) + PRICE_OF_BIT * prefixExtraBits(prefix));
  }
}

/** Sets the prices of one group. `prices` is the address of its first. */
export function vp8lSetPrices(counts: usize, cacheBits: u32, prices: usize): void {
  for (let first = RED; first < DISTANCE; first += LITERALS) priceAlphabet(counts, first, LITERALS, prices);
  priceAlphabet(counts, DISTANCE, DISTANCE_PREFIXES, prices);
  priceAlphabet(counts, GREEN, symbolsWith(cacheBits) - GREEN, prices);
  priceExtraBits(LENGTH, LENGTH_PREFIXES, prices);
  priceExtraBits(DISTANCE, DISTANCE_PREFIXES, prices);
}
