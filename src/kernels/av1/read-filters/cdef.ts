// The constrained directional enhancement filter (section 7.15), from the strip into a stripe with the same strides.
import { cdefEntry, chroma, Frame, frame, luma, planeOf, sampleAt, useFrame } from '../read/frame';
import { Off, On } from '../variants';
import { splat } from '../samples';
import { filterBlock, strengths } from './cdef-block';
import { directionOf } from './direction';

/**
 * Stands for a sample outside the frame. It is too far from any other to pull at it, the least as signed and the
 * greatest as unsigned.
 */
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

/** `coded` is a byte of the frame's strengths. */
// @inline
function useStrengths(coded: i32, taps: usize, direction: i32, damping: i32): void {
  const scale = frame.bitDepth - 8;
  strengths.taps = taps;
  strengths.direction = coded >> 2 ? direction : 0;
  strengths.primary = (coded >> 2) << scale;
  strengths.secondary = ((coded & 3) + <i32>((coded & 3) == 3)) << scale;
  strengths.damping = damping + scale;
}

/** The shifts lead from a sample in each plane of the strip to its place in the stripe. */
// @inline
function filterPlanes(x: i32, y: i32, index: usize, lumaShift: usize, cbShift: usize, crShift: usize): void {
  const coded = changetype<usize>(frame) + offsetof<Frame>('cdefStrengths0') + index;
  const lumas = <i32>load<u8>(coded);
  const chromas = <i32>load<u8>(coded, 8);
  const from = sampleAt(luma, x, y);
  const found = (lumas | chromas) >> 2 ? directionOf(from, luma.stride) : 0;
  const contrast = found >> 3;
  useStrengths(lumas, OFFSETS, found & 7, frame.cdefDamping);
  strengths.primary = contrast
    ? (strengths.primary * (4 + min(31 - clz((contrast >> 6) | 1), 12)) + 8) >> 4
    : 0;
  filterBlock<Off>(from, from + lumaShift, luma.stride, 8);
  if (!chromas) return;

  const direction: i32 =
    chroma.shiftX > chroma.shiftY ? load<u8>(HALVED_DIRECTIONS + <usize>(found & 7)) : found & 7;
  useStrengths(chromas, OFFSETS + 64, direction, frame.cdefDamping - 1);
  const cb = sampleAt(chroma, x >> chroma.shiftX, y >> chroma.shiftY);
  if (chroma.shiftX) return filterBlock<On>(cb, cb + cbShift, chroma.stride, 8 >> chroma.shiftY);
  filterBlock<Off>(cb, cb + cbShift, chroma.stride, 8);
  filterBlock<Off>(cb + strengths.twin, cb + strengths.twin + crShift, chroma.stride, 8);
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
  strengths.twin = planeOf(2).origin - chroma.origin;
  strengths.toTwin = toCr - toCb;
  for (let y = first; y < end; y += 8) {
    for (let x = left, entry = cdefEntry(x >> 2, y >> 2); x < min(right, frame.width); x += 8, entry++) {
      const index = <usize>load<u8>(entry);
      if (!index) continue;
      store<u8>(entry, 0);
      filterPlanes(x, y, index - 1, lumaShift, cbShift, crShift);
    }
  }
}
