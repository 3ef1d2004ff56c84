// VP8's boolean decoder.
//
// A partition is a window whose bytes lie in reverse, so that a little-endian load has the next bits at its top.
// The top byte of the 64-bit `value` is what `range` is compared with. The bits below it are still just the
// partition's own, so they can be topped up at any time by ORing them in again. That lasts for eight decisions.
// AssemblyScript has one result a function, so the hot loops keep this state in locals and spell out each step.
import { ORIGIN, POSITION } from '../read-window';

// After the window's own fields.
export const RANGE = 12;
export const VALUE = 16;

export const TOP_BYTE: u64 = 56;
export const EVEN_ODDS: u32 = 128;

export function vp8StartPartition(partition: usize): void {
  store<u32>(partition, 255, RANGE);
  store<u64>(partition, load<u64>(load<u32>(partition, ORIGIN) - 8), VALUE);
}

/** What `toppedUp` needs to find the bytes after the first. */
// @inline
export function sourceOf(partition: usize): usize {
  return load<u32>(partition, ORIGIN) - 9;
}

// @inline
export function toppedUp(value: u64, source: usize, position: u32): u64 {
  return value | ((load<u64>(source - (position >> 3)) << (position & 7)) >> 8);
}

/** The part of `range` that stands for 0. */
// @inline
export function splitOf(range: u32, probability: u32): u32 {
  return (((range - 1) * probability) >> 8) + 1;
}

// @inline
export function isOne(value: u64, split: u32): bool {
  return <u32>(value >> TOP_BYTE) >= split;
}

// @inline
export function less(value: u64, split: u32): u64 {
  return value - ((<u64>split) << TOP_BYTE);
}

/** How many bits bring `range` back to 128 or more. */
// @inline
export function shiftOf(range: u32): u32 {
  return clz(range) - 24;
}

// @inline
export function saveState(partition: usize, value: u64, range: u32, position: u32): void {
  store<u64>(partition, value, VALUE);
  store<u32>(partition, range, RANGE);
  store<u32>(partition, position, POSITION);
}

export function readBool(partition: usize, probability: u32): u32 {
  const position = load<u32>(partition, POSITION);
  const value = toppedUp(load<u64>(partition, VALUE), sourceOf(partition), position);
  const whole = load<u32>(partition, RANGE);
  const split = splitOf(whole, probability);
  const one = isOne(value, split);
  const range = select(whole - split, split, one);
  const shift = shiftOf(range);
  saveState(partition, select(less(value, split), value, one) << shift, range << shift, position + shift);
  return <u32>one;
}

export function readLiteral(partition: usize, bits: u32): u32 {
  let literal: u32 = 0;
  for (; bits > 0; bits--) literal = 2 * literal + readBool(partition, EVEN_ODDS);
  return literal;
}

/** A flag, and if it is set a magnitude and a sign. */
export function readOptionalSigned(partition: usize, bits: u32): i32 {
  if (!readLiteral(partition, 1)) return 0;
  const magnitude = <i32>readLiteral(partition, bits);
  return readLiteral(partition, 1) ? -magnitude : magnitude;
}
