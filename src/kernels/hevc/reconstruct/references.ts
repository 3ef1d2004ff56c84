// The samples that a block is predicted from (8.4.4.2.2 and 8.4.4.2.3).
//
// A set of references has two lines: the samples above from left to right, and those at the left from the top down.
// Each line has twice the block's size, with the corner sample just before it and room on both sides.
import { ABOVE, ABOVE_LEFT, ABOVE_RIGHT, BELOW_LEFT, LEFT } from '../neighbours';
import { picture, Plane } from '../picture';
import { unit } from '../tile';
import { count, Tool } from '../tools';

const ROOM_BYTES = 80;
/** From the line above to the line at the left. */
export const TO_LEFT = 320;
export const PLAIN = memory.data(2 * TO_LEFT, 16) + ROOM_BYTES;
export const SMOOTHED = memory.data(2 * TO_LEFT, 16) + ROOM_BYTES;

// @inline
export function reference(line: usize, index: i32): i32 {
  return load<u16>(line + 2 * index);
}

/** Writes at least 8 samples. */
// @inline
function fill(at: usize, length: i32, samples: v128): void {
  const end = at + 2 * length;
  do v128.store(at, samples);
  while ((at += 16) < end);
}

// @inline
function gatherColumn(from: usize, stride: i32, length: i32): void {
  let to = PLAIN + TO_LEFT;
  const end = to + 2 * length;
  do {
    const upper = (<u32>load<u16>(from)) | ((<u32>load<u16>(from + stride)) << 16);
    const lower = (<u32>load<u16>(from + 2 * stride)) | ((<u32>load<u16>(from + 3 * stride)) << 16);
    store<u64>(to, (<u64>upper) | ((<u64>lower) << 32));
    from += 4 * stride;
  } while ((to += 8) < end);
}

/** Stands in for neighbours that are missing, each by the last before it from below left to above right. */
function substitute(plane: Plane, above: usize, size: i32, right: i32, near: i32): void {
  let corner = 1 << (plane.bitDepth - 1);
  if (near & ABOVE_LEFT) corner = reference(above, -1);
  else if (near & LEFT) corner = reference(PLAIN + TO_LEFT, 0);
  else if (near & ABOVE) corner = reference(above, 0);
  else if (right) corner = reference(above, size);
  store<u16>(PLAIN - 2, corner);
  store<u16>(PLAIN + TO_LEFT - 2, corner);
  const corners = i16x8.splat(<i16>corner);
  if (!(near & LEFT)) fill(PLAIN + TO_LEFT, 2 * size, corners);
  if (near & ABOVE) return;
  for (let x = 0; x < size; x += 4) v128.store64_lane(PLAIN + 2 * x, corners, 0);
  if (!right) fill(PLAIN + 2 * size, size, corners);
}

/** Fills in PLAIN for the block at (x, y), whose address is `at`. */
// @inline
export function gatherReferences(plane: Plane, at: usize, x: i32, y: i32, size: i32, near: i32): void {
  const stride = plane.stride;
  const above = select(at - stride, plane.above + 2 * x, y > 0);
  const right = select(min(size, (picture.width >> plane.shiftX) - x - size), 0, (near & ABOVE_RIGHT) != 0);
  const below = select(min(size, (unit.rowsLeft >> plane.shiftY) - y - size), 0, (near & BELOW_LEFT) != 0);
  for (let offset = 0; offset < 4 * size; offset += 16) v128.store(PLAIN + offset, v128.load(above + offset));
  fill(PLAIN + 2 * (size + right), size, v128.load16_splat(above + 2 * (size + right - 1)));
  if (near & LEFT) {
    gatherColumn(at - 2, stride, size + below);
    fill(PLAIN + TO_LEFT + 2 * (size + below), size, v128.load16_splat(at - 2 + (size + below - 1) * stride));
  }
  if ((near & (LEFT | ABOVE | ABOVE_LEFT)) == (LEFT | ABOVE | ABOVE_LEFT)) {
    const corner = reference(above, -1);
    store<u16>(PLAIN - 2, corner);
    store<u16>(PLAIN + TO_LEFT - 2, corner);
  } else substitute(plane, above, size, right, near);
}

// @inline
function isStraight(line: usize, bitDepth: i32): bool {
  return abs(reference(line, -1) + reference(line, 63) - 2 * reference(line, 31)) < 1 << (bitDepth - 5);
}

/** A straight line from the corner to the last of 64 samples. */
function interpolate(offset: usize): void {
  const corner = v128.load16_splat(PLAIN - 2);
  const rise = i16x8.sub(v128.load16_splat(PLAIN + offset + 2 * 63), corner);
  let weights = i16x8.shl(i16x8(1, 2, 3, 4, 5, 6, 7, 8), 9);
  for (let at = 0; at < 2 * 64; at += 16, weights = i16x8.add(weights, i16x8.splat(8 << 9)))
    v128.store(SMOOTHED + offset + at, i16x8.add(corner, i16x8.q15mulr_sat_s(rise, weights)));
}

/** (a + 2 * b + c + 2) >> 2, for 8 samples. */
// @inline
function smoothEight(offset: usize): void {
  const sides = i16x8.add(v128.load(PLAIN + offset - 2), v128.load(PLAIN + offset + 2));
  v128.store(SMOOTHED + offset, i16x8.avgr_u(i16x8.shr_u(sides, 1), v128.load(PLAIN + offset)));
}

/** Makes SMOOTHED from PLAIN. */
// @inline
export function smoothReferences(size: i32, mayBeStrong: bool, bitDepth: i32): void {
  let corner = reference(PLAIN, -1);
  if (mayBeStrong && isStraight(PLAIN, bitDepth) && isStraight(PLAIN + TO_LEFT, bitDepth)) {
    count(Tool.StrongSmoothing);
    interpolate(0);
    interpolate(TO_LEFT);
  } else {
    count(Tool.Smoothing);
    for (let offset = 0; offset < 4 * size; offset += 16) {
      smoothEight(offset);
      smoothEight(offset + TO_LEFT);
    }
    corner = (reference(PLAIN, 0) + 2 * corner + reference(PLAIN + TO_LEFT, 0) + 2) >> 2;
  }
  const last = 2 * size - 1;
  store<u16>(SMOOTHED - 2, corner);
  store<u16>(SMOOTHED + TO_LEFT - 2, corner);
  store<u16>(SMOOTHED + 2 * last, reference(PLAIN, last));
  store<u16>(SMOOTHED + TO_LEFT + 2 * last, reference(PLAIN + TO_LEFT, last));
}
