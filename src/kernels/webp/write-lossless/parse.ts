// Chooses the tokens of a band, from the `matches` and `cached` symbols of its pixels and from its nearest neighbours.
import { distanceOf } from '../vp8l-codes';
import { isFlat } from './residuals';
import {
  ALPHA,
  BLUE,
  CODE_BITS,
  CODE_MASK,
  copyLength,
  DISTANCE,
  GREEN,
  LENGTH,
  LONGEST,
  ONE_PIXEL,
  prefixOf,
  PRICE_STRIDE,
  RED,
} from './tokens';

const ABOVE: u32 = 1;
const LEFT: u32 = 2;
/** A pixel that can lengthen a copy from a neighbour of at least this length considers no literal and no other neighbour. */
const LONG_COPY: u32 = 24;

/**
 * Takes the longest copy wherever one has `shortest` pixels, from `index` until `end` of the band's `count` is
 * passed. Gives the index to go on from.
 */
export function vp8lParseGreedily(
  pixels: usize,
  index: u32,
  end: u32,
  count: u32,
  origin: u32,
  width: u32,
  shortest: u32,
  matches: usize,
  cached: usize,
  tokens: usize,
): u32 {
  while (index < end) {
    const at = pixels + 4 * index;
    const most = min(count - index, LONGEST);
    const left = origin + index >= 1 ? copyLength(at, 1, most) : 0;
    const above = origin + index >= width ? copyLength(at, width, most) : 0;
    let token = select((left << CODE_BITS) | LEFT, (above << CODE_BITS) | ABOVE, left >= above);
    const match = load<u32>(matches + 4 * index);
    if (match >> CODE_BITS > (token >> CODE_BITS) + 1) token = match;
    const copies = token >> CODE_BITS >= shortest;
    store<u32>(tokens + 4 * index, select(token, <u32>load<u16>(cached + 2 * index), copies));
    index += select(token >> CODE_BITS, 1, copies);
  }
  return index;
}

// @inline
function priceOf(prices: usize, symbol: u32): u32 {
  return load<u16>(prices + PRICE_STRIDE * symbol);
}

/** The price of a copy and of all that follows it. */
// @inline
function priceOfCopy(prices: usize, length: u32, distancePrefix: u32, total: usize): u32 {
  const own = priceOf(prices, LENGTH + prefixOf(length)) + priceOf(prices, DISTANCE + distancePrefix);
  return own + load<u32>(total + 4 * length);
}

/**
 * Gives each pixel of a row the token that starts the cheapest way to the end of the band, and notes the price of
 * that way in `totals`. Call it from the last row up. `before` pixels precede the row. `runs` carries, from row to
 * row, the lengths of the copies with the distance codes 1 to 4; it starts as 0, as does the total after the band.
 */
export function vp8lParseRow(
  pixels: usize,
  width: u32,
  before: u32,
  matches: usize,
  cached: usize,
  groups: usize,
  tileBits: u32,
  allPrices: usize,
  runs: usize,
  totals: usize,
  tokens: usize,
): void {
  const topRight = distanceOf(4, width);
  const distances = i32x4(width, 1, width + 1, topRight);
  const growth = i32x4.shl(i32x4(4, 3, 2, 1), CODE_BITS);
  const one = i32x4.splat(1);
  const longest = i32x4.splat(LONGEST);
  let lengths = v128.load(runs);
  let token: u32 = 0;
  let least = load<u32>(totals + 4 * width);
  for (let x = <i32>width - 1; x >= 0; x--) {
    const at = pixels + 4 * x;
    const total = totals + 4 * x;
    const prices = allPrices + 2 * <usize>load<u8>(groups + (x >> tileBits));
    const pixel = load<u32>(at);
    let neighbours = v128.load32_splat(at - 4 * width);
    neighbours = v128.load32_lane(at - 4, neighbours, 1);
    neighbours = v128.load32_lane(at - 4 * width - 4, neighbours, 2);
    neighbours = v128.load32_lane(at - 4 * topRight, neighbours, 3);
    const same = v128.and(
      i32x4.eq(neighbours, i32x4.splat(pixel)),
      i32x4.le_s(distances, i32x4.splat(before + x)),
    );
    lengths = v128.and(i32x4.min_s(i32x4.add(lengths, one), longest), same);
    v128.store(runs, lengths);

    let open = i32x4.bitmask(same);
    const going = (token & CODE_MASK) - 1;
    if (token >= LONG_COPY << CODE_BITS && going < 4 && open & (1 << going)) {
      open = 1 << going;
      least = u32.MAX_VALUE;
    } else {
      const literal =
        priceOf(prices, BLUE + (pixel & 0xff)) +
        priceOf(prices, GREEN + ((pixel >> 8) & 0xff)) +
        priceOf(prices, RED + ((pixel >> 16) & 0xff)) +
        priceOf(prices, ALPHA + (pixel >> 24));
      const symbol = <u32>load<u16>(cached + 2 * x);
      const recalled = select(priceOf(prices, symbol), literal, symbol != 0);
      token = select(symbol, 0, recalled < literal);
      least += min(recalled, literal);
    }
    for (; open; open &= open - 1) {
      const prefix = <u32>ctz(open);
      const length = load<u32>(runs + 4 * prefix);
      const price = priceOfCopy(prices, length, prefix, total);
      token = select((length << CODE_BITS) | (prefix + 1), token, price < least);
      least = min(price, least);
    }

    const match = load<u32>(matches + 4 * x);
    if (match && (token < LONG_COPY << CODE_BITS || match > (token | CODE_MASK))) {
      const price = priceOfCopy(prices, match >> CODE_BITS, prefixOf(match & CODE_MASK), total);
      token = select(match, token, price < least);
      least = min(price, least);
    }
    store<u32>(total, least);
    store<u32>(tokens + 4 * x, token);

    // Through a flat area a long copy from a neighbour just grows, at about the same price.
    if (token < LONG_COPY << CODE_BITS || (token & CODE_MASK) > 4 || before <= width) continue;
    for (
      ;
      x >= 4 &&
      token >> CODE_BITS <= LONGEST - 4 &&
      isFlat(pixels + 4 * (x - 4), pixels + 4 * (x - 4 - width));
      x -= 4
    ) {
      v128.store(tokens + 4 * (x - 4), i32x4.add(i32x4.splat(token), growth));
      v128.store(totals + 4 * (x - 4), i32x4.splat(least));
      token += 4 * ONE_PIXEL;
      lengths = i32x4.min_s(i32x4.add(lengths, i32x4.shl(one, 2)), longest);
    }
    v128.store(runs, lengths);
  }
}
