// Counts the symbols of each group, and finds the group that suits each tile. tokens.ts describes the layouts.
import { increment } from '../../deflate/tokens';
import {
  ALPHA,
  BLUE,
  CODE_BITS,
  CODE_MASK,
  DISTANCE,
  GREEN,
  LENGTH,
  MAX_GROUPS,
  MAX_SYMBOLS,
  ONE_PIXEL,
  prefixOf,
  PRICE_STRIDE,
  RED,
} from './tokens';

/** A tile's *bill* is what each group would charge for it, in 32 bits each. */
const BILL_BYTES = 4 * MAX_GROUPS;

export function vp8lCountRow(
  pixels: usize,
  tokens: usize,
  x: u32,
  width: u32,
  groups: usize,
  tileBits: u32,
  allCounts: usize,
): u32 {
  while (x < width) {
    const counts = allCounts + 4 * MAX_SYMBOLS * <usize>load<u8>(groups + (x >> tileBits));
    const token = load<u32>(tokens + 4 * x);
    if (token >= ONE_PIXEL) {
      increment(counts + 4 * (LENGTH + prefixOf(token >> CODE_BITS)));
      increment(counts + 4 * (DISTANCE + prefixOf(token & CODE_MASK)));
      x += token >> CODE_BITS;
      continue;
    }
    if (token) increment(counts + 4 * token);
    else {
      const pixel = load<u32>(pixels + 4 * x);
      increment(counts + 4 * (BLUE + (pixel & 0xff)));
      increment(counts + 4 * (GREEN + ((pixel >> 8) & 0xff)));
      increment(counts + 4 * (RED + ((pixel >> 16) & 0xff)));
      increment(counts + 4 * (ALPHA + (pixel >> 24)));
    }
    x++;
  }
  return x - width;
}

// @inline
function addToBill(bill: usize, prices: v128): void {
  v128.store(bill, i32x4.add(v128.load(bill), i32x4.extend_low_i16x8_u(prices)));
  v128.store(bill, i32x4.add(v128.load(bill, 16), i32x4.extend_high_i16x8_u(prices)), 16);
}

/** The prices of a token in eight groups. */
// @inline
function pricesOf(token: u32, pixel: u32, prices: usize): v128 {
  if (token >= ONE_PIXEL) {
    return i16x8.add(
      v128.load(prices + PRICE_STRIDE * (LENGTH + prefixOf(token >> CODE_BITS))),
      v128.load(prices + PRICE_STRIDE * (DISTANCE + prefixOf(token & CODE_MASK))),
    );
  }
  if (token) return v128.load(prices + PRICE_STRIDE * token);
  return i16x8.add(
    i16x8.add(
      v128.load(prices + PRICE_STRIDE * (BLUE + (pixel & 0xff))),
      v128.load(prices + PRICE_STRIDE * (GREEN + ((pixel >> 8) & 0xff))),
    ),
    i16x8.add(
      v128.load(prices + PRICE_STRIDE * (RED + ((pixel >> 16) & 0xff))),
      v128.load(prices + PRICE_STRIDE * (ALPHA + (pixel >> 24))),
    ),
  );
}

/** Adds a row's tokens to the bills of its tiles, which are at most 32 pixels wide. */
export function vp8lBillRow(
  pixels: usize,
  tokens: usize,
  x: u32,
  width: u32,
  tileBits: u32,
  prices: usize,
  bills: usize,
): u32 {
  while (x < width) {
    const tile = x >> tileBits;
    let low = i16x8.splat(0);
    let high = low;
    for (const end = min((tile + 1) << tileBits, width); x < end;) {
      const token = load<u32>(tokens + 4 * x);
      const pixel = load<u32>(pixels + 4 * x);
      low = i16x8.add_sat_u(low, pricesOf(token, pixel, prices));
      high = i16x8.add_sat_u(high, pricesOf(token, pixel, prices + 16));
      x += max<u32>(token >> CODE_BITS, 1);
    }
    addToBill(bills + BILL_BYTES * tile, low);
    addToBill(bills + BILL_BYTES * tile + 32, high);
  }
  return x - width;
}

/**
 * Gives each tile of a row the cheapest of `count` groups, notes that price in `paid`, and clears the bills. A group
 * pays `penalty` for each of the tiles to the left and above (in `groupsAbove`, or 0) that has another.
 */
export function vp8lSettleBills(
  bills: usize,
  tiles: u32,
  count: u32,
  penalty: u32,
  groupsAbove: usize,
  groups: usize,
  paid: usize,
): void {
  let left = groupsAbove ? <u32>load<u8>(groupsAbove) : 0;
  for (let tile: u32 = 0; tile < tiles; tile++) {
    const bill = bills + BILL_BYTES * tile;
    const above = groupsAbove ? <u32>load<u8>(groupsAbove + tile) : left;
    let best = left;
    let least = load<u32>(bill + 4 * left) + penalty * u32(left != above);
    for (let group: u32 = 0; group < count; group++) {
      const price = load<u32>(bill + 4 * group) + penalty * (u32(group != left) + u32(group != above));
      best = select(group, best, price < least);
      least = min(price, least);
    }
    store<u8>(groups + tile, best);
    store<u32>(paid + 4 * tile, load<u32>(bill + 4 * best));
    left = best;
  }
  memory.fill(bills, 0, BILL_BYTES * tiles);
}
