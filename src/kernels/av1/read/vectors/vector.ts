// A motion vector is 32 bits: eighths of a sample across in the low half, and down in the high half.
import { frame } from '../frame';

// @inline
export function vectorOf(across: i32, down: i32): i32 {
  return (across & 0xffff) | (down << 16);
}

// @inline
export function acrossOf(vector: i32): i32 {
  return <i16>vector;
}

// @inline
export function downOf(vector: i32): i32 {
  return vector >> 16;
}

/** Round2Signed. */
// @inline
export function roundedSigned(value: i64, shift: i32): i64 {
  const size = (abs(value) + (((<i64>1) << shift) >> 1)) >> shift;
  return value < 0 ? -size : size;
}

// @inline
export function within(value: i32, least: i32, most: i32): i32 {
  return max(least, min(most, value));
}

// @inline
function coarser(component: i32): i32 {
  const size = frame.hasIntegerVectors ? (abs(component) + 3) & ~7 : abs(component) & ~1;
  return component < 0 ? -size : size;
}

/** At the frame's precision (section 7.10.2.10). */
// @inline
export function lowered(vector: i32): i32 {
  return frame.hasEighthVectors ? vector : vectorOf(coarser(acrossOf(vector)), coarser(downOf(vector)));
}
