// The constrained directional enhancement filter (section 7.15), from the strip into a stripe with the same strides.
import { cdefEntry, chroma, Frame, frame, luma, planeOf, sampleAt, useFrame } from '../read/frame';
import { splat } from '../samples';
import { directionOf } from './direction';

/** Stands for a sample outside the frame. It is too far from any other to pull at it, the least as signed and the greatest as unsigned. */
const OUTSIDE = 0x8000;

/** Cdef_Directions: the rows and columns to the near and the far tap. */
// prettier-ignore
const TAPS = memory.data<i8>([
  -1, 1, -2, 2, 0, 1, -1, 2, 0, 1, 0, 2, 0, 1, 1, 2, 1, 1, 2, 2, 1, 0, 2, 1, 1, 0, 2, 0, 1, 0, 2, -1,
]);
/** Cdef_Uv_Dir for 4:2:2. */
const HALVED_DIRECTIONS = memory.data<u8>([7, 0, 2, 4, 5, 6, 6, 6]);
/** The taps as 32-bit offsets, for luma and for chroma. */
const OFFSETS = memory.data(2 * 64, 16);

/** Marks the two samples on each side of some rows as outside the frame, or with `isWhole` all between them too. */
export function av1FenceRows(first: usize, stride: usize, width: usize, rows: i32, isWhole: bool): void {
  for (; rows > 0; rows--, first += stride) {
    for (let x: usize = 0; isWhole && x < width; x += 8) v128.store(first + 2 * x, splat(OUTSIDE));
    v128.store32_lane(first - 4, splat(OUTSIDE), 0);
    v128.store32_lane(first + 2 * width, splat(OUTSIDE), 0);
  }
}

/** Eight samples of a row, or if `twin` is not 0 four, and four from so much further on. */
// @inline
function samplesAt(at: usize, twin: usize, isTwin: bool): v128 {
  return isTwin ? v128.load64_lane(at + twin, v128.load64_zero(at), 1) : v128.load(at);
}

// @inline
function pull(tap: v128, centre: v128, strength: v128, shift: i32): v128 {
  const difference = i16x8.sub(tap, centre);
  const most = i16x8.sub_sat_u(strength, i16x8.shr_u(i16x8.abs(difference), shift));
  return i16x8.max_s(i16x8.min_s(difference, most), i16x8.neg(most));
}

// @inline
function dampingShift(damping: i32, strength: i32): i32 {
  return max(0, damping - (31 - clz(strength)));
}

/** With only one kind of taps, the result cannot leave their range. */
// prettier-ignore
// @inline
function filterRows(from: usize, to: usize, stride: usize, rows: i32, twin: usize, toTwin: usize, offsets: usize, direction: i32, primary: i32, secondary: i32, damping: i32, hasPrimary: bool, hasSecondary: bool, isTwin: bool): void {
  const along = offsets + 8 * <usize>direction, left = offsets + 8 * <usize>((direction + 2) & 7), right = offsets + 8 * <usize>((direction + 6) & 7);
  const primaryShift = dampingShift(damping, primary), secondaryShift = dampingShift(damping, secondary);
  const primaries = splat(primary), secondaries = splat(secondary);
  const isOdd = (primary >> (frame.bitDepth - 8)) & 1;
  const nearWeight = splat(4 - isOdd), farWeight = splat(2 + isOdd);
  for (; rows > 0; rows--, from += stride, to += stride) {
    const centre = samplesAt(from, twin, isTwin);
    let sum = splat(0), least = centre, most = centre;
    if (hasSecondary) {
      for (let far: usize = 0; far <= 4; far += 4) {
        const first = load<usize>(left + far), second = load<usize>(right + far);
        const a = samplesAt(from + first, twin, isTwin), b = samplesAt(from - first, twin, isTwin);
        const c = samplesAt(from + second, twin, isTwin), d = samplesAt(from - second, twin, isTwin);
        sum = i16x8.add(i16x8.add(sum, sum), i16x8.add(pull(a, centre, secondaries, secondaryShift), pull(b, centre, secondaries, secondaryShift)));
        sum = i16x8.add(sum, i16x8.add(pull(c, centre, secondaries, secondaryShift), pull(d, centre, secondaries, secondaryShift)));
        if (!hasPrimary) continue;
        least = i16x8.min_u(least, i16x8.min_u(i16x8.min_u(a, b), i16x8.min_u(c, d)));
        most = i16x8.max_s(most, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
      }
    }
    if (hasPrimary) {
      const near = load<usize>(along), far = load<usize>(along, 4);
      const a = samplesAt(from + near, twin, isTwin), b = samplesAt(from - near, twin, isTwin);
      const c = samplesAt(from + far, twin, isTwin), d = samplesAt(from - far, twin, isTwin);
      sum = i16x8.add(sum, i16x8.mul(i16x8.add(pull(a, centre, primaries, primaryShift), pull(b, centre, primaries, primaryShift)), nearWeight));
      sum = i16x8.add(sum, i16x8.mul(i16x8.add(pull(c, centre, primaries, primaryShift), pull(d, centre, primaries, primaryShift)), farWeight));
      least = i16x8.min_u(least, i16x8.min_u(i16x8.min_u(a, b), i16x8.min_u(c, d)));
      most = i16x8.max_s(most, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
    }
    let samples = centre;
    if (hasPrimary || hasSecondary) samples = i16x8.add(centre, i16x8.shr_s(i16x8.add(i16x8.add(sum, i16x8.shr_s(sum, 15)), splat(8)), 4));
    if (hasPrimary && hasSecondary) samples = i16x8.min_s(i16x8.max_s(samples, least), most);
    if (isTwin) {
      v128.store64_lane(to, samples, 0);
      v128.store64_lane(to + toTwin, samples, 1);
    } else v128.store(to, samples);
  }
}

// prettier-ignore
// @inline
function filterBlock(from: usize, to: usize, stride: usize, rows: i32, twin: usize, toTwin: usize, offsets: usize, direction: i32, primary: i32, secondary: i32, damping: i32, isTwin: bool): void {
  if (primary && secondary) filterRows(from, to, stride, rows, twin, toTwin, offsets, direction, primary, secondary, damping, true, true, isTwin);
  else if (primary) filterRows(from, to, stride, rows, twin, toTwin, offsets, direction, primary, 0, damping, true, false, isTwin);
  else if (secondary) filterRows(from, to, stride, rows, twin, toTwin, offsets, direction, 0, secondary, damping, false, true, isTwin);
}

function filterWhole(
  from: usize,
  to: usize,
  stride: usize,
  offsets: usize,
  direction: i32,
  primary: i32,
  secondary: i32,
  damping: i32,
): void {
  filterBlock(from, to, stride, 8, 0, 0, offsets, direction, primary, secondary, damping, false);
}

/** Cb and Cr together, where each is four samples wide. */
function filterTwins(
  from: usize,
  to: usize,
  toTwin: usize,
  direction: i32,
  primary: i32,
  secondary: i32,
  damping: i32,
): void {
  const twin = planeOf(2).origin - chroma.origin;
  filterBlock(
    from,
    to,
    chroma.stride,
    8 >> chroma.shiftY,
    twin,
    toTwin,
    OFFSETS + 64,
    direction,
    primary,
    secondary,
    damping,
    true,
  );
}

// @inline
function secondaryOf(strengths: i32): i32 {
  return ((strengths & 3) + <i32>((strengths & 3) == 3)) << (frame.bitDepth - 8);
}

/** The shifts lead from a sample in each plane of the strip to its place in the stripe. */
// @inline
function filterPlanes(x: i32, y: i32, index: usize, lumaShift: usize, cbShift: usize, crShift: usize): void {
  const strengths = changetype<usize>(frame) + offsetof<Frame>('cdefStrengths0') + index;
  const lumas = <i32>load<u8>(strengths);
  const chromas = <i32>load<u8>(strengths, 8);
  const scale = frame.bitDepth - 8;
  const damping = frame.cdefDamping + scale;
  const from = sampleAt(luma, x, y);
  const found = (lumas | chromas) >> 2 ? directionOf(from, luma.stride) : 0;
  const contrast = found >> 3;
  const primary = contrast
    ? (((lumas >> 2) << scale) * (4 + min(31 - clz((contrast >> 6) | 1), 12)) + 8) >> 4
    : 0;
  filterWhole(
    from,
    from + lumaShift,
    luma.stride,
    OFFSETS,
    lumas >> 2 ? found & 7 : 0,
    primary,
    secondaryOf(lumas),
    damping,
  );
  if (!chromas) return;

  const turned: i32 =
    chroma.shiftX > chroma.shiftY ? load<u8>(HALVED_DIRECTIONS + <usize>(found & 7)) : found & 7;
  const direction = chromas >> 2 ? turned : 0;
  const chromaPrimary = (chromas >> 2) << scale;
  const cb = sampleAt(chroma, x >> chroma.shiftX, y >> chroma.shiftY);
  const cr = sampleAt(planeOf(2), x >> chroma.shiftX, y >> chroma.shiftY);
  if (chroma.shiftX)
    return filterTwins(
      cb,
      cb + cbShift,
      cr + crShift - cb - cbShift,
      direction,
      chromaPrimary,
      secondaryOf(chromas),
      damping - 1,
    );
  filterWhole(
    cb,
    cb + cbShift,
    chroma.stride,
    OFFSETS + 64,
    direction,
    chromaPrimary,
    secondaryOf(chromas),
    damping - 1,
  );
  filterWhole(
    cr,
    cr + crShift,
    chroma.stride,
    OFFSETS + 64,
    direction,
    chromaPrimary,
    secondaryOf(chromas),
    damping - 1,
  );
}

/**
 * Filters the rows of luma from `first` to `end`, with their chroma, into a stripe that already has a copy of them. The
 * strip begins with the row of cells `top`, and has been fenced. What is read from the map is cleared.
 */
export function av1Cdef(
  settings: usize,
  top: i32,
  first: i32,
  end: i32,
  left: i32,
  right: i32,
  toLuma: usize,
  toCb: usize,
  toCr: usize,
): void {
  useFrame(settings, top);
  for (let tap: usize = 0; tap < 32; tap++) {
    const steps = TAPS + 2 * (tap & 15);
    store<i32>(
      OFFSETS + 4 * tap,
      <i32>load<i8>(steps) * <i32>(tap < 16 ? luma.stride : chroma.stride) + 2 * <i32>load<i8>(steps, 1),
    );
  }
  const lumaShift = toLuma - sampleAt(luma, 0, first);
  const cbShift = toCb - sampleAt(chroma, 0, first >> chroma.shiftY);
  const crShift = toCr - sampleAt(planeOf(2), 0, first >> chroma.shiftY);
  for (let y = first; y < end; y += 8) {
    for (let x = left, entry = cdefEntry(x >> 2, y >> 2); x < min(right, frame.width); x += 8, entry++) {
      const index = <usize>load<u8>(entry);
      if (!index) continue;
      store<u8>(entry, 0);
      filterPlanes(x, y, index - 1, lumaShift, cbShift, crShift);
    }
  }
}
