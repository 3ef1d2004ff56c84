// The entropy-coded pixels of lossless WebP: literals, copies and the colour cache. A pixel is a word with
// blue in its low byte, then green, red and alpha. Rows follow each other without a gap, in a ring that
// starts over at the start of a row.
import { LIMIT, ORIGIN, POSITION } from '../read-window';
import { cacheHash, distanceOf, FIRST_CACHED, LITERALS, prefixBase, prefixExtraBits } from '../vp8l-codes';
import {
  ALPHA_CODE,
  BLUE_CODE,
  DISTANCE_CODE,
  FIXED_ALPHA,
  FIXED_COLOUR,
  FIXED_PIXEL,
  GREEN_CODE,
  GROUP_FLAGS,
  lengthOf,
  lookUp,
  peek,
  RED_CODE,
  symbolOf,
} from './codes';

/** Writes up to 12 bytes too many. */
// @inline
function copyPixels(to: usize, end: usize, back: usize): void {
  if (back >= 16) {
    for (; to < end; to += 16) v128.store(to, v128.load(to - back));
  } else if (back == 4) {
    const pixel = v128.load32_splat(to - 4);
    for (; to < end; to += 16) v128.store(to, pixel);
  } else {
    for (; to < end; to += 4) store<u32>(to, load<u32>(to - back));
  }
}

// @inline
function remember(cache: usize, cacheShift: u32, pixel: u32): void {
  store<u32>(cache + 4 * (cacheHash(pixel) >> cacheShift), pixel);
}

// @inline
function prefixValue(prefix: u32, bits: u64): u32 {
  return prefixBase(prefix) + ((<u32>bits) & ((1 << prefixExtraBits(prefix)) - 1));
}

// @inline
function decodeRow(
  window: usize,
  first: usize,
  lap: usize,
  row: usize,
  at: usize,
  width: u32,
  groups: usize,
  tileBits: u32,
  cache: usize,
  cacheShift: u32,
  cached: bool,
): usize {
  const origin = load<u32>(window, ORIGIN);
  let position = load<u32>(window, POSITION);
  while (at < row + 4 * width && <i32>position <= load<i32>(window, LIMIT)) {
    const tile = (<u32>(at - row)) >> (tileBits + 2);
    const tileEnd = row + 4 * min<u32>((tile + 1) << tileBits, width);
    const group = load<u32>(groups + 4 * tile);
    // Each pixel leaves enough good bits for the next one's green and red, so that no load is waited for.
    let bits = peek(origin, position);
    do {
      const green = lookUp(group + GREEN_CODE, bits, origin, position);
      const symbol = symbolOf(green);
      let pixel: u32;
      if (symbol < LITERALS) {
        const flags = load<u32>(group, GROUP_FLAGS);
        const forRed = bits >> lengthOf(green);
        pixel = load<u32>(group, FIXED_PIXEL) | (symbol << 8);
        if (flags & FIXED_COLOUR) {
          bits = peek(origin, position) >> lengthOf(green);
          position += lengthOf(green);
        } else {
          position += lengthOf(green);
          const red = lookUp(group + RED_CODE, forRed, origin, position);
          bits = peek(origin, position) >> lengthOf(red);
          position += lengthOf(red);
          const blue = lookUp(group + BLUE_CODE, bits, origin, position);
          bits >>= lengthOf(blue);
          position += lengthOf(blue);
          pixel |= (symbolOf(red) << 16) | symbolOf(blue);
        }
        if (!(flags & FIXED_ALPHA)) {
          const alpha = lookUp(group + ALPHA_CODE, bits, origin, position);
          bits = peek(origin, position) >> lengthOf(alpha);
          position += lengthOf(alpha);
          pixel |= symbolOf(alpha) << 24;
        }
      } else if (cached && symbol >= FIRST_CACHED) {
        bits = peek(origin, position) >> lengthOf(green);
        position += lengthOf(green);
        pixel = load<u32>(cache + 4 * (symbol - FIRST_CACHED));
      } else {
        position += lengthOf(green);
        bits = peek(origin, position);
        const length = prefixValue(symbol - LITERALS, bits);
        bits >>= prefixExtraBits(symbol - LITERALS);
        position += prefixExtraBits(symbol - LITERALS);
        const distance = lookUp(group + DISTANCE_CODE, bits, origin, position);
        const back: usize =
          4 * distanceOf(prefixValue(symbolOf(distance), bits >> lengthOf(distance)), width);
        position += lengthOf(distance) + prefixExtraBits(symbolOf(distance));
        bits = peek(origin, position);
        const end = at + 4 * length;
        let rest = at;
        if (back > at - first) {
          if (!lap) {
            store<u32>(window, position, POSITION);
            return 0;
          }
          rest = min(end, first + back);
          for (let to = at; to < rest; to += 16) v128.store(to, v128.load(to + lap - back));
        }
        copyPixels(rest, end, back);
        // A copy that overlaps itself repeats, so only its last round is left in the cache.
        for (at = end - min(back, end - at); cached && at < end; at += 4)
          remember(cache, cacheShift, load<u32>(at));
        at = end;
        continue;
      }
      store<u32>(at, pixel);
      if (cached) remember(cache, cacheShift, pixel);
      at += 4;
    } while (at < tileEnd);
  }
  store<u32>(window, position, POSITION);
  return at;
}

/**
 * Decodes from `at` until `row` is complete or the window is starved. Gives where it stopped, which after a copy
 * may be rows further on, or 0 if a copy begins before the image. The ring begins at `first`, and its last
 * `lap` had so many bytes, or 0 if this is the first. `groups` has the address of each tile's codes.
 */
export function vp8lDecodeRow(
  window: usize,
  first: usize,
  lap: usize,
  row: usize,
  at: usize,
  width: u32,
  groups: usize,
  tileBits: u32,
  cache: usize,
  cacheBits: u32,
): usize {
  if (cacheBits)
    return decodeRow(window, first, lap, row, at, width, groups, tileBits, cache, 32 - cacheBits, true);
  return decodeRow(window, first, lap, row, at, width, groups, tileBits, 0, 0, false);
}
