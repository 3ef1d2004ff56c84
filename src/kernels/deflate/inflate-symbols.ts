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
  PATTERNS,
  peek,
  POSITION,
  PROCEED,
} from './inflate-state';
import { BLOCK_END, INVALID, LITERAL, LONG_CODE } from './look-up';

/** A turn of the quick loop takes fewer bits than this. */
const TURN_BITS: u32 = 64;

// @inline
function literalEntry(state: usize, bits: u64): u32 {
  return load<u32>(state + 4 * ((<u32>bits) & ((1 << LITERAL_BITS) - 1)), LITERALS);
}

// @inline
function distanceEntry(state: usize, bits: u64): u32 {
  return load<u32>(state + 4 * ((<u32>bits) & ((1 << DISTANCE_BITS) - 1)), DISTANCES);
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
function copyMatch(state: usize, to: usize, distance: u32, length: u32): void {
  const end = to + length;
  if (distance >= 16) {
    do {
      v128.store(to, v128.load(to - distance));
      v128.store(to, v128.load(to - distance, 16), 16);
      to += 32;
    } while (to < end);
  } else {
    const picks = state + 16 * distance;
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
  let position = load<u32>(state, POSITION);
  let output = load<usize>(state, OUTPUT);
  let entry = literalEntry(state, peek(input, position));
  while (position + TURN_BITS <= end) {
    let bits = peek(input, position);
    if (output >= limit) break;
    if (entry & LITERAL) {
      output = putLiterals(output, entry);
      position += entry & 0xff;
      bits >>>= entry;
      entry = literalEntry(state, bits);
      if (entry & LITERAL) {
        output = putLiterals(output, entry);
        position += entry & 0xff;
        bits >>>= entry;
        entry = literalEntry(state, bits);
        if (entry & LITERAL) {
          output = putLiterals(output, entry);
          position += entry & 0xff;
          entry = literalEntry(state, bits >>> entry);
          continue;
        }
      }
    }
    const far = distanceEntry(state, bits >>> entry);
    const farBits = peek(input, position + (entry & 0xff));
    const length = valueOf(entry, bits);
    const distance = valueOf(far, farBits);
    if ((entry | far) & (LONG_CODE | BLOCK_END | INVALID)) break;
    if (distance > <u32>(output - window)) break;
    position += (entry + far) & 0xff;
    entry = literalEntry(state, farBits >>> far);
    const pattern = v128.load(state + 16 * min(distance, 16), PATTERNS);
    if (length > 16) copyMatch(state, output, distance, length);
    else v128.store(output, i8x16.swizzle(v128.load(output - distance), pattern));
    output += length;
  }
  store<u32>(state, position, POSITION);
  store<usize>(state, output, OUTPUT);
}

/** Decodes one symbol of any kind, unless it reaches past the input. */
function decodeSymbol(state: usize, input: usize, end: u32, window: usize): i32 {
  let position = load<u32>(state, POSITION);
  let output = load<usize>(state, OUTPUT);
  let status = PROCEED;
  let bits = peek(input, position);
  let entry = literalEntry(state, bits);
  if (entry & LONG_CODE) entry = secondEntry(state + LITERALS, entry, bits, LITERAL_BITS);
  position += entry & 0xff;
  if (entry & LITERAL) output = putLiterals(output, entry);
  else if (entry & (BLOCK_END | INVALID)) status = entry & BLOCK_END ? ENDED : DAMAGED;
  else {
    const length = valueOf(entry, bits);
    bits >>>= entry;
    entry = distanceEntry(state, bits);
    if (entry & LONG_CODE) entry = secondEntry(state + DISTANCES, entry, bits, DISTANCE_BITS);
    position += entry & 0xff;
    const distance = valueOf(entry, bits);
    if (entry & INVALID || distance > <u32>(output - window)) status = DAMAGED;
    else {
      copyMatch(state, output, distance, length);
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
