// The per-pixel work of making a palette image from RGBA bytes.
//
// A colour's position is its premultiplied channels in quarter levels. A *group* holds four palette
// entries for searching: their red and green as 16-bit pairs, their blue and alpha likewise, and their
// indices as 32-bit integers.
import { GOLDEN_RATIO, visible } from './set';

const FRACTION_BITS = 2;
const FULL = 255 << FRACTION_BITS;
/** Opaque colours lie apart from nearly opaque ones, so that they do not share a palette entry. */
const OPAQUE = (255 + 32) << FRACTION_BITS;
const GROUP_BYTES = 48;

// @inline
function positionOf(pixel: u32): v128 {
  const levels = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(pixel)));
  const alpha = pixel >> 24;
  if (alpha == 255) return i32x4.replace_lane(i32x4.shl(levels, FRACTION_BITS), 3, OPAQUE);
  // Multiplying by 257 / 65536 divides by 255.
  const scaled = i32x4.mul(i32x4.replace_lane(levels, 3, 255), i32x4.splat(alpha * 257));
  return i32x4.shr_u(i32x4.add(scaled, i32x4.splat(1 << (15 - FRACTION_BITS))), 16 - FRACTION_BITS);
}

export function hasInvisiblePixel(from: usize, width: usize, binary: bool): bool {
  for (const end = from + width * 4; from < end; from += 4) {
    if (!visible(load<u32>(from), binary)) return true;
  }
  return false;
}

// A histogram has 32768 bins of 24 bytes: the sum of the positions, the number of pixels, and the key.
const HISTOGRAM_BITS = 15;
const BIN_BYTES = 24;
const MAX_BINS = 1 << (HISTOGRAM_BITS - 1);

/**
 * Adds every `step`th visible pixel to a histogram of `count` bins, in which colours that differ only in
 * their lowest `dropBits` share a bin. Gives the new count, or -1 if the histogram is full.
 */
export function countColours(
  from: usize,
  width: usize,
  step: usize,
  binary: bool,
  dropBits: i32,
  histogram: usize,
  count: i32,
): i32 {
  const mask = <u32>((0xff << dropBits) & 0xff) * 0x01010101;
  for (const end = from + width * 4; from < end; from += step * 4) {
    const pixel = visible(load<u32>(from), binary);
    if (!pixel) continue;
    const key = pixel >> 24 == 255 ? (pixel & mask) | 0xff000000 : pixel & mask;
    let slot = (key * GOLDEN_RATIO) >> (32 - HISTOGRAM_BITS);
    let bin = histogram + slot * BIN_BYTES;
    while (load<u32>(bin, 16) && load<u32>(bin, 20) != key) {
      slot = (slot + 1) & ((1 << HISTOGRAM_BITS) - 1);
      bin = histogram + slot * BIN_BYTES;
    }
    const pixels = load<u32>(bin, 16);
    if (!pixels && ++count > MAX_BINS) return -1;
    v128.store(bin, i32x4.add(v128.load(bin), positionOf(pixel)));
    store<u32>(bin, pixels + 1, 16);
    store<u32>(bin, key, 20);
  }
  return count;
}

/** A point is five floats: a position and a weight. */
const POINT_BYTES = 20;

/** Writes a point for each bin that is in use. */
export function histogramPoints(histogram: usize, points: usize): void {
  for (let bin = histogram; bin < histogram + (BIN_BYTES << HISTOGRAM_BITS); bin += BIN_BYTES) {
    const weight = <f32>load<u32>(bin, 16);
    if (weight == 0) continue;
    v128.store(points, f32x4.div(f32x4.convert_i32x4_s(v128.load(bin)), f32x4.splat(weight)));
    store<f32>(points, weight, 16);
    points += POINT_BYTES;
  }
}

/** The index of the entry nearest to `position`, among the groups from `group` to `end`. */
// @inline
function nearestEntry(position: v128, group: usize, end: usize): u32 {
  const pairs = i16x8.narrow_i32x4_s(position, position);
  const redGreen = v128.shuffle<i32>(pairs, pairs, 0, 0, 0, 0);
  const blueAlpha = v128.shuffle<i32>(pairs, pairs, 1, 1, 1, 1);
  let best = i32x4.splat(-1);
  do {
    const first = i16x8.sub(v128.load(group), redGreen);
    const second = i16x8.sub(v128.load(group, 16), blueAlpha);
    const distance = i32x4.add(i32x4.dot_i16x8_s(first, first), i32x4.dot_i16x8_s(second, second));
    // A squared distance fits in 24 bits, so the index rides along below it.
    best = i32x4.min_u(best, v128.or(i32x4.shl(distance, 8), v128.load(group, 32)));
    group += GROUP_BYTES;
  } while (group < end);
  best = i32x4.min_u(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  best = i32x4.min_u(best, v128.shuffle<i32>(best, best, 1, 0, 3, 2));
  return i32x4.extract_lane(best, 0) & 0xff;
}

/** Puts an entry in lane `slot & 3` of its group, and in the lanes after it until others take them. */
// @inline
function placeEntry(groups: usize, slot: usize, position: v128, index: u32): void {
  const pairs = i16x8.narrow_i32x4_s(position, position);
  const group = groups + (slot >> 2) * GROUP_BYTES;
  for (let lane = group + (slot & 3) * 4; lane < group + 16; lane += 4) {
    v128.store32_lane(lane, pairs, 0);
    v128.store32_lane(lane + 16, pairs, 1);
    store<u32>(lane, index, 32);
  }
}

// @inline
function groupsEnd(groups: usize, entries: usize): usize {
  return groups + ((entries + 3) >> 2) * GROUP_BYTES;
}

/** Lays out `count` positions, of four integers each, as groups. */
export function groupEntries(positions: usize, count: u32, groups: usize): void {
  for (let index: u32 = 0; index < count; index++) {
    placeEntry(groups, index, v128.load(positions + index * 16), index);
  }
}

/** Adds each point, times its weight, to the point in `sums` that belongs to its nearest entry. */
export function sumClusters(points: usize, count: usize, groups: usize, entries: usize, sums: usize): void {
  const last = groupsEnd(groups, entries);
  for (const end = points + count * POINT_BYTES; points < end; points += POINT_BYTES) {
    const position = v128.load(points);
    const weight = load<f32>(points, 16);
    const sum =
      sums + nearestEntry(i32x4.trunc_sat_f32x4_s(f32x4.nearest(position)), groups, last) * POINT_BYTES;
    v128.store(sum, f32x4.add(v128.load(sum), f32x4.mul(position, f32x4.splat(weight))));
    store<f32>(sum, load<f32>(sum, 16) + weight, 16);
  }
}

/** The sum of the points' weighted, squared distances from their nearest entries. */
export function sumErrors(points: usize, count: usize, groups: usize, entries: usize, positions: usize): f64 {
  const last = groupsEnd(groups, entries);
  let sum: f64 = 0;
  for (const end = points + count * POINT_BYTES; points < end; points += POINT_BYTES) {
    const position = i32x4.trunc_sat_f32x4_s(f32x4.nearest(v128.load(points)));
    const nearest = v128.load(positions + nearestEntry(position, groups, last) * 16);
    sum += <f64>squaredDistance(position, nearest) * <f64>load<f32>(points, 16);
  }
  return sum;
}

/** Replaces `count` pixels by their positions. */
export function locateColours(pixels: usize, count: usize, positions: usize): void {
  for (let index: usize = 0; index < count; index++) {
    v128.store(positions + index * 16, positionOf(load<u32>(pixels + index * 4)));
  }
}

// The space of positions is cut into cells, 16 levels a side. The first search in a cell lists the entries
// that can be nearest anywhere in it. `cells` holds the number of groups in use in `pool`, and then for each
// cell its first group << 8 | its number of groups. The pool begins with all entries.
const CELL_BITS = 4 + FRACTION_BITS;
const HALF_CELL = 1 << (CELL_BITS - 1);
const POOL_GROUPS: u32 = 32768;

// @inline
function sumOfLanes(lanes: v128): i32 {
  const halves = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

// @inline
function squaredDistance(a: v128, b: v128): i32 {
  const difference = i32x4.sub(a, b);
  return sumOfLanes(i32x4.mul(difference, difference));
}

function listCandidates(corner: v128, positions: usize, entries: u32, cells: usize, pool: usize): u32 {
  const all = (entries + 3) >> 2;
  const used = max(load<u32>(cells), all);
  if (used + all > POOL_GROUPS) return all;
  const centre = i32x4.add(corner, i32x4.splat(HALF_CELL));
  const favourite = v128.load(positions + nearestEntry(centre, pool, groupsEnd(pool, entries)) * 16);
  const shortest = squaredDistance(favourite, centre);
  let count: u32 = 0;
  for (let index: u32 = 0; index < entries; index++) {
    const position = v128.load(positions + index * 16);
    // The most that moving from the centre to a corner can gain for this entry over the favourite.
    const gain = 2 * HALF_CELL * sumOfLanes(i32x4.abs(i32x4.sub(position, favourite)));
    if (squaredDistance(position, centre) - shortest > gain) continue;
    placeEntry(pool + used * GROUP_BYTES, count++, position, index);
  }
  const groups = (count + 3) >> 2;
  store<u32>(cells, used + groups);
  return (used << 8) | groups;
}

/** Floyd and Steinberg's shares are sixteenths, and `strength` is in 256ths. */
const ERROR_BITS = 4 + 8;

/**
 * Maps a row to the nearest entries, numbered from `firstIndex`, with error diffusion. Invisible pixels get
 * index 0. `errors` carries four integers a pixel from row to row, and has a spare pixel on either side.
 */
export function indexDithered(
  from: usize,
  width: i32,
  binary: bool,
  positions: usize,
  entries: u32,
  firstIndex: u32,
  cells: usize,
  pool: usize,
  errors: usize,
  strength: i32,
  backwards: bool,
  to: usize,
): void {
  const zero = i32x4.splat(0);
  const half = i32x4.splat(1 << (ERROR_BITS - 1));
  const full = i32x4.splat(FULL);
  const opaque = i32x4.replace_lane(zero, 3, OPAQUE);
  const step = backwards ? -1 : 1;
  let previous = zero;
  let ahead = zero;
  let below = zero;
  let belowAhead = zero;
  let x = backwards ? width - 1 : 0;
  for (let left = width; left > 0; left--, x += step) {
    const pixel = visible(load<u32>(from + x * 4), binary);
    let error = zero;
    let index: u32 = 0;
    if (pixel) {
      const position = positionOf(pixel);
      const owed = i32x4.shr_s(i32x4.add(i32x4.add(v128.load(errors + x * 16), ahead), half), ERROR_BITS);
      const floor = pixel >> 24 == 255 ? opaque : zero;
      const wanted = i32x4.max_s(i32x4.min_s(i32x4.add(position, owed), full), floor);
      const place = i32x4.shr_u(wanted, CELL_BITS);
      const shorts = i16x8.narrow_i32x4_s(place, place);
      const bytes = <u32>i32x4.extract_lane(i8x16.narrow_i16x8_u(shorts, shorts), 0);
      // Interleaves the four small numbers: blue and alpha go into the gaps above red and green.
      const cell = cells + 4 + ((bytes & 0xffff) | ((bytes >> 16) << 4)) * 4;
      let list = load<u32>(cell);
      if (!list) {
        list = listCandidates(i32x4.shl(place, CELL_BITS), positions, entries, cells, pool);
        store<u32>(cell, list);
      }
      const group = pool + (list >> 8) * GROUP_BYTES;
      index = nearestEntry(wanted, group, group + (list & 0xff) * GROUP_BYTES);
      error = i32x4.sub(wanted, v128.load(positions + index * 16));
      // Texture that is stronger than the error hides it, and dithering there would only add noise.
      const hidden = sumOfLanes(i32x4.sub(i32x4.abs(i32x4.sub(position, previous)), i32x4.abs(error))) > 0;
      error = i32x4.mul(error, i32x4.splat(select(strength >> 2, strength, hidden)));
      previous = position;
      index += firstIndex;
    }
    store<u8>(to + x, index);
    const twice = i32x4.add(error, error);
    const thrice = i32x4.add(twice, error);
    const fiveTimes = i32x4.add(thrice, twice);
    v128.store(errors + (x - step) * 16, i32x4.add(below, thrice));
    below = i32x4.add(belowAhead, fiveTimes);
    belowAhead = error;
    ahead = i32x4.add(fiveTimes, twice);
  }
  v128.store(errors + (x - step) * 16, below);
}
