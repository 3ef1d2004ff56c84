// Makes LZW's strings longer where a pixel of a GIF could have any of several indices.
//
// A pixel's *options* are four bytes: its best index, another index, the cost of that, and the cost of a hole. A
// string may cost less than `FORBIDDEN` in all.
import { encodeLzw, slotOf } from './encode';
import { MAX_CODES, NEXT_CODE, NO_CODE, PREVIOUS, TABLE } from './state';

const FORBIDDEN: u32 = 255;
const OPTIONS: u32 = 3;
/** How many of the entries around its best one a pixel looks at. */
const NEIGHBOURS: u32 = 8;
const LOOK_UP_BITS = 12;

/** A search gives up after so many tries, and so many more for each pixel of its longest string. */
const TRIES: u32 = 96;
const TRIES_FOR_PIXEL: u32 = 6;

/** For each pixel of the string being tried: its index, and then the code and cost so far and the option to try next. */
const STRING = memory.data(MAX_CODES + 1);
const STEPS = memory.data(4 * (MAX_CODES + 2), 4);
const BEST = memory.data(MAX_CODES + 1);
const KEYS = memory.data(4 * (NEIGHBOURS + 1), 4);

// @inline
function distance(a: u32, b: u32): u32 {
  const apart = i16x8.sub(i16x8.extend_low_i8x16_u(i32x4.splat(a)), i16x8.extend_low_i8x16_u(i32x4.splat(b)));
  const squares = i32x4.dot_i16x8_s(apart, apart);
  return i32x4.extract_lane(squares, 0) + i32x4.extract_lane(squares, 1);
}

// @inline
function placeInLookUp(lookUp: usize, colour: u32): usize {
  return lookUp + ((colour * 0x9e3779b1) >> (32 - LOOK_UP_BITS));
}

/** Notes the index of each of `count` colours in a hash of 4096 bytes. Where two collide, one is lost. */
export function hashGifColours(colours: usize, count: u32, lookUp: usize): void {
  memory.fill(lookUp, 0, 1 << LOOK_UP_BITS);
  for (let index: u32 = 0; index < count; index++)
    store<u8>(placeInLookUp(lookUp, load<u32>(colours + 4 * index)), index);
}

/** Lists for each colour the indices of the `NEIGHBOURS` visible ones nearest to it, filled up with its own. */
export function listGifNeighbours(colours: usize, count: u32, neighbours: usize): void {
  for (let index: u32 = 0; index < count; index++) {
    for (let rank: u32 = 0; rank < NEIGHBOURS; rank++) store<u32>(KEYS + 4 * rank, 0xffffff00 | index);
    for (let other: u32 = 0; other < count; other++) {
      const colour = load<u32>(colours + 4 * other);
      if (other == index || !colour) continue;
      const key = (distance(colour, load<u32>(colours + 4 * index)) << 8) | other;
      let at = KEYS + 4 * NEIGHBOURS;
      for (; at > KEYS && load<u32>(at - 4) > key; at -= 4) store<u32>(at, load<u32>(at - 4));
      store<u32>(at, key);
    }
    for (let rank: u32 = 0; rank < NEIGHBOURS; rank++)
      store<u8>(neighbours + NEIGHBOURS * index + rank, load<u32>(KEYS + 4 * rank));
  }
}

// @inline
function costOf(error: u32, leastError: u32, budget: u32): u32 {
  if (error <= leastError) return 0;
  // A pixel that has its very colour keeps it, so that flat areas stay clean.
  return leastError && error - leastError < budget ? ((error - leastError) * FORBIDDEN) / budget : FORBIDDEN;
}

/**
 * Lists the options of a row of `pixels`, whose best `indices` are known. They are 0 where the `screen` is to stay as
 * it is, which a hole does, and so does its own colour. Other pixels may add up to `budget` to the squared error of a
 * string, by a neighbouring index or, `withHoles`, by leaving the screen as it is.
 */
export function listGifOptions(
  pixels: usize,
  screen: usize,
  indices: usize,
  width: u32,
  colours: usize,
  lookUp: usize,
  neighbours: usize,
  budget: u32,
  withHoles: bool,
  options: usize,
): void {
  for (let x: u32 = 0; x < width; x++) {
    const pixel = load<u32>(pixels + 4 * x);
    const shown = load<u32>(screen + 4 * x);
    const index = <u32>load<u8>(indices + x);
    let other = index;
    let otherCost = FORBIDDEN;
    let holeCost = FORBIDDEN;
    if (!pixel) {
      other = load<u8>(placeInLookUp(lookUp, shown));
      if (shown && load<u32>(colours + 4 * other) == shown) otherCost = 0;
    } else if (budget) {
      const error = distance(pixel, load<u32>(colours + 4 * index));
      let least = u32.MAX_VALUE;
      for (let rank: u32 = 0; rank < NEIGHBOURS && error; rank++) {
        const neighbour = <u32>load<u8>(neighbours + NEIGHBOURS * index + rank);
        least = min(least, (distance(pixel, load<u32>(colours + 4 * neighbour)) << 8) | neighbour);
      }
      other = least & 0xff;
      if (error && other != index) otherCost = costOf(least >> 8, error, budget);
      if (shown && withHoles) holeCost = costOf(distance(pixel, shown), error, budget);
    }
    store<u32>(options + 4 * x, index | (other << 8) | (otherCost << 16) | (holeCost << 24));
  }
}

/** Leaves in `BEST` the longest string that the next `count` pixels can afford, and of those the cheapest. Gives its length. */
function searchString(state: usize, options: usize, count: u32, hole: u32): u32 {
  const pending = load<i32>(state, PREVIOUS);
  // The first index ends the pending string and makes a code of the two, which the new string may already use.
  let newKey: u32 = 0;
  let longest: u32 = 0;
  let cheapest: u32 = 0;
  let depth: u32 = 0;
  store<u32>(STEPS, pending & 0xffff);
  for (let tries: u32 = 0; ; tries++) {
    const step = STEPS + 4 * depth;
    const option = <u32>load<u8>(step, 3);
    const spent = <u32>load<u8>(step, 2);
    if (option == OPTIONS || depth == count) {
      if (depth > longest || (depth == longest && spent < cheapest)) {
        longest = depth;
        cheapest = spent;
        memory.copy(BEST, STRING, depth);
      }
      if (depth == 0 || tries > TRIES + TRIES_FOR_PIXEL * longest) break;
      depth--;
      continue;
    }
    store<u8>(step, option + 1, 3);
    const own = load<u32>(options + 4 * depth);
    const cost = spent + (option == 0 ? own >> 24 : option == 1 ? 0 : (own >> 16) & 0xff);
    if (cost >= FORBIDDEN) continue;
    const index = option == 0 ? hole : (own >> (8 * (option - 1))) & 0xff;
    const key = ((<u32>load<u16>(step)) << 8) | index;
    let code = load<u32>(slotOf(state + TABLE, key)) & (MAX_CODES - 1);
    if (depth > 0) {
      if (key == newKey && pending != NO_CODE) code = load<u32>(state, NEXT_CODE);
      if (!code) continue;
    } else if (!code) {
      newKey = key;
      code = index;
    } else if (cost) continue;
    else newKey = u32.MAX_VALUE;
    store<u8>(STRING + depth, index);
    store<u32>(STEPS + 4 * ++depth, code | (cost << 16));
  }
  return longest;
}

/**
 * Encodes pixels from the index that `cursor` holds until `end` of the `count` is passed, and replaces their `indices`
 * by those that it chose. After the last it ends the stream. Gives the end of the output.
 */
export function encodeLzwOptions(
  state: usize,
  options: usize,
  indices: usize,
  cursor: usize,
  end: u32,
  count: u32,
  hole: u32,
  to: usize,
): usize {
  let at = load<u32>(cursor);
  while (at < end) {
    const length = searchString(state, options + 4 * at, min<u32>(count - at, MAX_CODES), hole);
    memory.copy(indices + at, BEST, length);
    at += length;
    to = encodeLzw(state, BEST, length, at == count, to);
  }
  store<u32>(cursor, at);
  return to;
}
