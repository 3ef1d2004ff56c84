// The layout of a decompressor's state, and the reading of its input. The caller reads and moves the first two fields.
import { MAX_CODE_BITS } from './codes';

// What `inflate` returns.
export const NEEDS_INPUT = 0;
export const NEEDS_ROOM = 1;
export const ENDED = 2;
export const DAMAGED = 3;
export const PROCEED = 4;

export const LITERAL_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 8;

/** The next bit, counted from the start of the input. */
export const POSITION = 0;
/** The address of the next byte of output. */
export const OUTPUT = 4;
export const STAGE = 8;
export const IS_LAST_BLOCK = 12;
export const STORED_BYTES_LEFT = 16;
export const HAS_FIXED_TABLES = 20;
export const LENGTHS = 64;
export const LITERALS = LENGTHS + 512;
export const DISTANCES = LITERALS + 4 * ((1 << LITERAL_BITS) + (144 << (MAX_CODE_BITS - LITERAL_BITS)));
export const STATE_BYTES = DISTANCES + 4 * ((1 << DISTANCE_BITS) + (16 << (MAX_CODE_BITS - DISTANCE_BITS)));

/** At least 57 bits from `position` on. */
// @inline
export function peek(input: usize, position: u32): u64 {
  return load<u64>(input + (position >>> 3)) >>> (position & 7);
}
