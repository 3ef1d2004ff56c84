// The inverse DCT (section 7.13.2.3). Each size is the one of half its size in the first half of `LINES`, and
// stages of its own in the second half. A stage falls into groups of four entries, which are an outer one, an inner
// one and their mirror images in that half: each two are mixed, and then the inner ones are rotated.
import { ROW } from '../samples';
import { isOn, On } from '../variants';
import { difference, FIRST, get, rotated, rotatedAlone, SECOND, set, sum } from './lines';

/** An input of a DCT of `size`. With `Half`, the later ones are not there. */
// @inline
function inputAt<Half>(from: usize, step: usize, size: i32, index: i32): v128 {
  return isOn<Half>() && index >= size / 2 ? i32x4.splat(0) : v128.load(from + <usize>index * step);
}

/** `isLate` if `a` is the input of the second half, and not `b`. */
// @inline
function rotatedInputs<Lane, Half>(a: v128, b: v128, isLate: bool, angle: i32, result: usize): v128 {
  return isOn<Half>()
    ? rotatedAlone<Lane>(isLate ? b : a, <usize>isLate, angle, result)
    : rotated<Lane>(a, b, angle, result);
}

// @inline
function mirrorOf(size: i32, entry: i32): i32 {
  return size + size / 2 - 1 - entry;
}

// prettier-ignore
// @inline
function finish<Lane>(
  size: i32, outer: i32, inner: i32, angle: i32, a: v128, b: v128, mirroredA: v128, mirroredB: v128,
): void {
  const low = difference<Lane>(a, b), high = difference<Lane>(mirroredA, mirroredB);
  set(outer, sum<Lane>(a, b));
  set(mirrorOf(size, outer), sum<Lane>(mirroredA, mirroredB));
  set(inner, rotated<Lane>(high, low, angle, FIRST));
  set(mirrorOf(size, inner), rotated<Lane>(high, low, angle, SECOND));
}

/** A group of the first stage, whose outer entry is made from the input `index`. */
// prettier-ignore
// @inline
function open<Lane, Half>(from: usize, step: usize, size: i32, outer: i32, inner: i32, index: i32, angle: i32): void {
  const other = index ^ (size / 2);
  const outerAngle = 64 - (64 / size) * index, innerAngle = 64 - (64 / size) * other;
  const a = inputAt<Half>(from, step, size, index), oppositeA = inputAt<Half>(from, step, size, size - index);
  const b = inputAt<Half>(from, step, size, other), oppositeB = inputAt<Half>(from, step, size, size - other);
  const isLate = index > other;
  finish<Lane>(
    size, outer, inner, angle,
    rotatedInputs<Lane, Half>(a, oppositeA, isLate, outerAngle, FIRST),
    rotatedInputs<Lane, Half>(b, oppositeB, !isLate, innerAngle, FIRST),
    rotatedInputs<Lane, Half>(a, oppositeA, isLate, outerAngle, SECOND),
    rotatedInputs<Lane, Half>(b, oppositeB, !isLate, innerAngle, SECOND),
  );
}

/** A group of a later stage. */
// @inline
function turn<Lane>(size: i32, outer: i32, inner: i32, angle: i32): void {
  finish<Lane>(
    size,
    outer,
    inner,
    angle,
    get(outer),
    get(inner),
    get(mirrorOf(size, outer)),
    get(mirrorOf(size, inner)),
  );
}

/** Mixes a value of the second half with the result of the smaller DCT that is opposite its entry. */
// @inline
function join<Lane>(size: i32, entry: i32, value: v128): void {
  const even = get(size - 1 - entry);
  set(size - 1 - entry, sum<Lane>(even, value));
  set(entry, difference<Lane>(even, value));
}

/** A group of the last stage, joined with the first half. */
// prettier-ignore
// @inline
function close<Lane>(size: i32, group: i32): void {
  const outer = size / 2 + group, inner = size - size / 4 - 1 - group;
  const a = get(outer), b = get(inner), mirroredA = get(mirrorOf(size, outer)), mirroredB = get(mirrorOf(size, inner));
  const low = difference<Lane>(a, b), high = difference<Lane>(mirroredA, mirroredB);
  join<Lane>(size, outer, sum<Lane>(a, b));
  join<Lane>(size, mirrorOf(size, outer), sum<Lane>(mirroredA, mirroredB));
  join<Lane>(size, inner, rotated<Lane>(high, low, 32, FIRST));
  join<Lane>(size, mirrorOf(size, inner), rotated<Lane>(high, low, 32, SECOND));
}

/**
 * Transforms a vector's width of a block's columns into `LINES`. With `Half`, only the first half of its rows is
 * read, and the rest is 0.
 */
// prettier-ignore
export function dct<Lane, Half>(from: usize, log2: i32): void {
  let step = ROW << (log2 - 2);
  const first = v128.load(from), second = v128.load(from + step);
  const third = inputAt<Half>(from, step, 4, 2), fourth = inputAt<Half>(from, step, 4, 3);
  set(0, rotatedInputs<Lane, Half>(first, third, false, 32, SECOND));
  set(1, isOn<Half>() ? get(0) : rotated<Lane>(first, third, 32, FIRST));
  join<Lane>(4, 2, rotatedInputs<Lane, Half>(second, fourth, false, 48, FIRST));
  join<Lane>(4, 3, rotatedInputs<Lane, Half>(second, fourth, false, 48, SECOND));
  if (log2 == 2) return;

  step >>= 1;
  open<Lane, Half>(from, step, 8, 4, 5, 1, 32);
  join<Lane>(8, 4, get(4)); join<Lane>(8, 5, get(5)); join<Lane>(8, 6, get(6)); join<Lane>(8, 7, get(7));
  if (log2 == 3) return;

  step >>= 1;
  open<Lane, Half>(from, step, 16, 8, 9, 1, 48); open<Lane, Half>(from, step, 16, 11, 10, 13, 112);
  close<Lane>(16, 0); close<Lane>(16, 1);
  if (log2 == 4) return;

  step >>= 1;
  open<Lane, Half>(from, step, 32, 16, 17, 1, 56); open<Lane, Half>(from, step, 32, 19, 18, 25, 120);
  open<Lane, Half>(from, step, 32, 20, 21, 5, 24); open<Lane, Half>(from, step, 32, 23, 22, 29, 88);
  turn<Lane>(32, 16, 19, 48); turn<Lane>(32, 17, 18, 48);
  turn<Lane>(32, 23, 20, 112); turn<Lane>(32, 22, 21, 112);
  close<Lane>(32, 0); close<Lane>(32, 1); close<Lane>(32, 2); close<Lane>(32, 3);
}

/** The same for the DCT of 64, whose last 32 coefficients are always 0. */
// prettier-ignore
export function dct64<Lane>(from: usize): void {
  dct<Lane, On>(from, 6);
  open<Lane, On>(from, ROW, 64, 32, 33, 1, 60); open<Lane, On>(from, ROW, 64, 35, 34, 49, 124);
  open<Lane, On>(from, ROW, 64, 36, 37, 9, 28); open<Lane, On>(from, ROW, 64, 39, 38, 57, 92);
  open<Lane, On>(from, ROW, 64, 40, 41, 5, 44); open<Lane, On>(from, ROW, 64, 43, 42, 53, 108);
  open<Lane, On>(from, ROW, 64, 44, 45, 13, 12); open<Lane, On>(from, ROW, 64, 47, 46, 61, 76);
  turn<Lane>(64, 32, 35, 56); turn<Lane>(64, 33, 34, 56); turn<Lane>(64, 39, 36, 120);
  turn<Lane>(64, 38, 37, 120); turn<Lane>(64, 40, 43, 24); turn<Lane>(64, 41, 42, 24);
  turn<Lane>(64, 47, 44, 88); turn<Lane>(64, 46, 45, 88);
  turn<Lane>(64, 32, 39, 48); turn<Lane>(64, 33, 38, 48); turn<Lane>(64, 34, 37, 48);
  turn<Lane>(64, 35, 36, 48); turn<Lane>(64, 47, 40, 112); turn<Lane>(64, 46, 41, 112);
  turn<Lane>(64, 45, 42, 112); turn<Lane>(64, 44, 43, 112);
  for (let group = 0; group < 8; group++) close<Lane>(64, group);
}
