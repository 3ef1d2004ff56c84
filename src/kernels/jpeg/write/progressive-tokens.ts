// The tokens of progressive AC scans, as in T.81 G.1.2.2 and G.1.2.3.

import { BLOCK_BYTES, MASK_OFFSET } from './block';
import {
  BARE_BITS,
  coefficientAt,
  PENDING_BLOCKS,
  put,
  SIXTEEN_ZEROS,
  TABLE_SYMBOLS,
  tokenOf,
} from './coder';

/** JPEG allows longer runs, but the bit writer takes at most 11 bits after a code. */
const MAX_PENDING_BLOCKS: u32 = 0xfff;
const MAX_BARE_BITS: u32 = 16;

// @inline
function placesFrom(first: u32, last: u32): u64 {
  return ((<u64>2) << last) - ((<u64>1) << first);
}

/** Those places of `mask` whose coefficients have at least a magnitude. */
// @inline
function placesReaching(coder: usize, block: usize, mask: u64, magnitude: i32): u64 {
  if (magnitude === 1) return mask;
  let found: u64 = 0;
  for (; mask !== 0; mask &= mask - 1) {
    const place = ctz(mask);
    found |= (<u64>(abs(coefficientAt(coder, block, <u32>place)) >= magnitude)) << place;
  }
  return found;
}

// @inline
function putPending(coder: usize, to: usize, pending: u32, table: u32): usize {
  const size = 31 - clz(pending);
  return put(coder, to, ((pending - (1 << size)) << 16) + table + (size << 4));
}

/** Puts zigzag places `first` to `last` of a row of blocks, less `shift` low bits, and gives the end of the tokens. */
export function jpegTokeniseSpectrum(
  coder: usize,
  block: usize,
  count: i32,
  first: u32,
  last: u32,
  shift: i32,
  acTable: u32,
  endsScan: bool,
  to: usize,
): usize {
  const table = acTable * TABLE_SYMBOLS;
  const spectrum = placesFrom(first, last);
  const towardsZero = (1 << shift) - 1;
  let pending = load<u32>(coder, PENDING_BLOCKS);
  for (; count > 0; count--, block += BLOCK_BYTES) {
    let mask = placesReaching(coder, block, load<u64>(block, MASK_OFFSET) & spectrum, 1 << shift);
    if (pending === MAX_PENDING_BLOCKS || (pending > 0 && mask !== 0)) {
      to = putPending(coder, to, pending, table);
      pending = 0;
    }
    pending += <u32>(mask >> last === 0);
    for (let next = first; mask !== 0; mask &= mask - 1) {
      const place = <u32>ctz(mask);
      let run = place - next;
      next = place + 1;
      for (; run > 15; run -= 16) to = put(coder, to, table + SIXTEEN_ZEROS);
      const value = coefficientAt(coder, block, place);
      to = put(
        coder,
        to,
        tokenOf(coder, (value + ((value >> 31) & towardsZero)) >> shift) + table + (run << 4),
      );
    }
  }
  if (endsScan && pending > 0) to = putPending(coder, to, pending, table);
  store<u32>(coder, endsScan ? 0 : pending, PENDING_BLOCKS);
  return to;
}

/** Puts bit `shift` of the magnitude at each of `places`, with no code. */
// @inline
function putCorrections(coder: usize, to: usize, block: usize, places: u64, shift: i32): usize {
  while (places !== 0) {
    let bits: u32 = 0;
    let length: u32 = 0;
    for (; places !== 0 && length < MAX_BARE_BITS; places &= places - 1, length++)
      bits = (bits << 1) | ((abs(coefficientAt(coder, block, <u32>ctz(places))) >> shift) & 1);
    to = put(coder, to, (bits << 16) + BARE_BITS + length);
  }
  return to;
}

/**
 * Puts bit `shift` of zigzag places `first` to `last` of a row of blocks, and gives the end of the tokens.
 *
 * The token for a run of blocks comes before their corrections, so room is left for it until the run's
 * length is known. That is why a run ends with its row.
 */
export function jpegTokeniseRefinement(
  coder: usize,
  block: usize,
  count: i32,
  first: u32,
  last: u32,
  shift: i32,
  acTable: u32,
  to: usize,
): usize {
  const table = acTable * TABLE_SYMBOLS;
  const spectrum = placesFrom(first, last);
  let pending: u32 = 0;
  let room: usize = 0;
  for (; count > 0; count--, block += BLOCK_BYTES) {
    const present = placesReaching(coder, block, load<u64>(block, MASK_OFFSET) & spectrum, 1 << shift);
    const known = placesReaching(coder, block, present, 2 << shift);
    let fresh = present ^ known;
    if (pending === MAX_PENDING_BLOCKS || (pending > 0 && fresh !== 0)) {
      putPending(coder, room, pending, table);
      pending = 0;
    }
    let ahead = spectrum;
    while (fresh !== 0) {
      // A symbol takes the decoder to the next fresh coefficient, or to the sixteenth zero if that comes first.
      let reached = ahead & (fresh ^ (fresh - 1));
      let zeros = reached & ~present;
      const run = <u32>popcnt(zeros);
      if (run > 15) {
        for (let passed = 0; passed < 15; passed++) zeros &= zeros - 1;
        reached &= zeros ^ (zeros - 1);
        to = put(coder, to, table + SIXTEEN_ZEROS);
      } else {
        const positive = <u32>(coefficientAt(coder, block, <u32>ctz(fresh)) > 0);
        to = put(coder, to, (positive << 16) + table + (run << 4) + 1);
        fresh &= fresh - 1;
      }
      to = putCorrections(coder, to, block, reached & known, shift);
      ahead ^= reached;
    }
    if (ahead === 0) continue;
    if (pending++ === 0) {
      room = to;
      to += 4;
    }
    to = putCorrections(coder, to, block, ahead & known, shift);
  }
  if (pending > 0) putPending(coder, room, pending, table);
  return to;
}
