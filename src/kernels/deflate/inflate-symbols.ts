// Decodes the symbols of a block: the common ones in a quick loop, and all else one at a time, with care.
import {
  DAMAGED,
  DISTANCE_BITS,
  DISTANCES,
  ENDED,
  LITERAL_BITS,
  LITERALS,
  NEEDS_INPUT,
  NEEDS_ROOM,
  OUTPUT,
  peek,
  POSITION,
  PROCEED,
} from './inflate-state';
import { BLOCK_END, INVALID, LITERAL, LONG_CODE } from './look-up';

/** A turn of the quick loop takes fewer bits than this. */
const TURN_BITS: u32 = 64;

/**
 * Each look-up waits for the one before, so its address must take as few steps as can be. The first-level tables
 * are copied to a fixed place, and the quick loop's bits begin this early, so that masking them gives an offset.
 */
const EARLY_BITS: u32 = 2;
const NEAR_LITERALS = memory.data(4 << LITERAL_BITS, 64);
const NEAR_DISTANCES = memory.data(4 << DISTANCE_BITS, 64);

/** For each distance up to 16, the swizzle that repeats that many bytes. */
const PATTERNS = memory.data(17 * 16, 16);

export function fillPatterns(): void {
  for (let at: u32 = 16; at < 17 * 16; at++) store<u8>(at, (at & 15) % (at >> 4), PATTERNS);
}

/** `decodeBlock` needs this whenever the tables have changed, or another stream may have been decoded. */
export function takeUpTables(state: usize): void {
  memory.copy(NEAR_LITERALS, state + LITERALS, 4 << LITERAL_BITS);
  memory.copy(NEAR_DISTANCES, state + DISTANCES, 4 << DISTANCE_BITS);
}

/** At least 55 bits after `EARLY_BITS` others. `place` is the address of the first of those, in bits. */
// @inline
function peekEarly(place: u64): u64 {
  return load<u64>(<usize>(place >>> 3)) >>> (place & 7);
}

// @inline
function literalEntry(early: u64): u32 {
  return load<u32>((<u32>early) & ((4 << LITERAL_BITS) - 4), NEAR_LITERALS);
}

// @inline
function distanceEntry(early: u64): u32 {
  return load<u32>((<u32>early) & ((4 << DISTANCE_BITS) - 4), NEAR_DISTANCES);
}

/** Writes an entry's one or two literals, and gives the address after them. */
// @inline
function putLiterals(output: usize, entry: u32): usize {
  store<u16>(output, entry >>> 16);
  return output + ((entry >>> 8) & 3);
}

// @inline
function secondEntry(table: usize, entry: u32, bits: u64, tableBits: u32): u32 {
  return load<u32>(table + 4 * ((entry >>> 16) + (((<u32>bits) & 0x7fff) >>> tableBits)));
}

/** A length or distance: the entry's base and the extra bits after its code. */
// @inline
function valueOf(entry: u32, bits: u64): u32 {
  return (entry >>> 16) + (((<u32>bits) & ((1 << entry) - 1)) >>> ((entry >>> 8) & 15));
}

/** Writes up to 31 bytes too many. */
// @inline
function copyMatch(to: usize, distance: u32, length: u32): void {
  const end = to + length;
  if (distance >= 16) {
    do {
      v128.store(to, v128.load(to - distance));
      v128.store(to, v128.load(to - distance, 16), 16);
      to += 32;
    } while (to < end);
  } else {
    const picks = 16 * distance;
    const pattern = i8x16.swizzle(v128.load(to - distance), v128.load(picks, PATTERNS));
    // The last pick tells how much of the vector is an unfinished repeat.
    const unfinished = <u32>load<u8>(picks, PATTERNS + 15) + 1;
    const step = unfinished == distance ? 16 : 16 - unfinished;
    do {
      v128.store(to, pattern);
      v128.store(to + step, pattern);
      to += 2 * step;
    } while (to < end);
  }
}

/**
 * Stops before a long code, the block's end or damage, or when the input or the room runs low. Each look-up uses
 * what is left of the load before, so it need not wait for its own, and is done before the branch that may be
 * mispredicted.
 */
function decodeQuickly(state: usize, input: usize, end: u32, window: usize, limit: usize): void {
  const origin = 8 * <u64>input - EARLY_BITS;
  const stop = origin + end - TURN_BITS;
  let place = origin + load<u32>(state, POSITION);
  let output = load<usize>(state, OUTPUT);
  // At least 31 of these are good, which is enough for any symbol and the look-up after it.
  let bits = peekEarly(place);
  let entry = literalEntry(bits);
  while (place <= stop) {
    if (output >= limit) break;
    if (entry & LITERAL) {
      const next = literalEntry(bits >>> entry);
      bits = peekEarly(place) >>> entry;
      place += entry & 0xff;
      output = putLiterals(output, entry);
      entry = next;
      if (entry & LITERAL) {
        bits >>>= entry;
        place += entry & 0xff;
        output = putLiterals(output, entry);
        entry = literalEntry(bits);
        continue;
      }
    }
    const far = distanceEntry(bits >>> entry);
    const farBits = peekEarly(place + (entry & 0xff));
    const length = valueOf(entry, bits >>> EARLY_BITS);
    const distance = valueOf(far, farBits >>> EARLY_BITS);
    if ((entry | far) & (LONG_CODE | BLOCK_END | INVALID)) break;
    if (distance > <u32>(output - window)) break;
    place += (entry + far) & 0xff;
    bits = farBits >>> far;
    entry = literalEntry(bits);
    const pattern = v128.load(16 * min(distance, 16), PATTERNS);
    if (length > 16) copyMatch(output, distance, length);
    else v128.store(output, i8x16.swizzle(v128.load(output - distance), pattern));
    output += length;
  }
  store<u32>(state, <u32>(place - origin), POSITION);
  store<usize>(state, output, OUTPUT);
}

/** Decodes one symbol of any kind, unless it reaches past the input. */
function decodeSymbol(state: usize, input: usize, end: u32, window: usize): i32 {
  let position = load<u32>(state, POSITION);
  let output = load<usize>(state, OUTPUT);
  let status = PROCEED;
  let bits = peek(input, position);
  let entry = literalEntry(bits << EARLY_BITS);
  if (entry & LONG_CODE) entry = secondEntry(state + LITERALS, entry, bits, LITERAL_BITS);
  position += entry & 0xff;
  if (entry & LITERAL) output = putLiterals(output, entry);
  else if (entry & (BLOCK_END | INVALID)) status = entry & BLOCK_END ? ENDED : DAMAGED;
  else {
    const length = valueOf(entry, bits);
    bits >>>= entry;
    entry = distanceEntry(bits << EARLY_BITS);
    if (entry & LONG_CODE) entry = secondEntry(state + DISTANCES, entry, bits, DISTANCE_BITS);
    position += entry & 0xff;
    const distance = valueOf(entry, bits);
    if (entry & INVALID || distance > <u32>(output - window)) status = DAMAGED;
    else {
      copyMatch(output, distance, length);
      output += length;
    }
  }
  if (position > end) return NEEDS_INPUT;
  store<u32>(state, position, POSITION);
  store<usize>(state, output, OUTPUT);
  return status;
}

export function decodeBlock(state: usize, input: usize, end: u32, window: usize, limit: usize): i32 {
  let status = PROCEED;
  while (status == PROCEED) {
    decodeQuickly(state, input, end, window, limit);
    status = load<usize>(state, OUTPUT) >= limit ? NEEDS_ROOM : decodeSymbol(state, input, end, window);
  }
  return status;
}
