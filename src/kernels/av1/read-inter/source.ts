// The plane of a reference frame that is being predicted from. Its samples are of the type `Sample`: `u8` or `u16`.
import { clipped, splat } from '../samples';
import { frame, peakOf, planeOf, referenceOf } from '../read/frame';
import { within } from '../read/vectors/vector';
import { BIAS, PATCH_ROW, patchOf } from './scratch';

export class Source {
  first: usize;
  stride: usize;
  width: i32;
  height: i32;
  /** Of what `regionAt` last gave. */
  regionStride: usize;
}

export const source = changetype<Source>(memory.data(offsetof<Source>(), 4));

// @inline
export function useSource(referenceIndex: i32, planeIndex: i32): void {
  const reference = referenceOf(referenceIndex);
  const plane = planeOf(planeIndex);
  source.first = planeIndex ? (planeIndex == 1 ? reference.cb : reference.cr) : reference.luma;
  source.stride = planeIndex ? reference.chromaStride : reference.lumaStride;
  source.width = (reference.width + plane.shiftX) >> plane.shiftX;
  source.height = (reference.height + plane.shiftY) >> plane.shiftY;
}

/** Eight samples as 16-bit lanes. */
// @inline
export function loadEight<Sample>(at: usize): v128 {
  return sizeof<Sample>() == 1 ? v128.load8x8_u(at) : v128.load(at);
}

// @inline
function repeat<Sample>(from: usize, to: usize, end: usize): void {
  const samples = sizeof<Sample>() == 1 ? v128.load8_splat(from) : v128.load16_splat(from);
  for (; to < end; to += 16) v128.store(to, samples);
}

/** Copies samples into the patch. Beyond the plane its edges repeat. */
function patch<Sample>(x: i32, y: i32, width: i32, height: i32): usize {
  const size = sizeof<Sample>();
  const before = <usize>within(-x, 0, width) * size;
  const inside = <usize>within(source.width - x, 0, width) * size;
  for (let row = 0, to = patchOf(); row < height; row++, to += PATCH_ROW) {
    const line = source.first + <usize>within(y + row, 0, source.height - 1) * source.stride;
    repeat<Sample>(line, to, to + before);
    for (let at = before; at < inside; at += 16) v128.store(to + at, v128.load(line + <usize>x * size + at));
    repeat<Sample>(line + <usize>(source.width - 1) * size, to + inside, to + <usize>width * size);
  }
  source.regionStride = PATCH_ROW;
  return patchOf();
}

/** The address of the first of some samples, at most 135 a side, wherever they lie. */
// @inline
export function regionAt<Sample>(x: i32, y: i32, width: i32, height: i32): usize {
  if ((x | y | (source.width - x - width) | (source.height - y - height)) < 0)
    return patch<Sample>(x, y, width, height);
  source.regionStride = source.stride;
  return source.first + <usize>y * source.stride + <usize>x * sizeof<Sample>();
}

/** How many more bits than a sample the horizontal filter's result has, and a compound prediction too. */
// @inline
export function extraBits(): i32 {
  return frame.bitDepth == 12 ? 2 : 4;
}

// @inline
export function halfOf(shift: i32): v128 {
  return i32x4.splat(1 << (shift - 1));
}

/** Turns the sums of a vertical filter with taps of `tapBits` bits into samples, or into a compound prediction. */
// @inline
export function finished(low: v128, high: v128, tapBits: i32, isCompound: bool): v128 {
  const shift = isCompound ? tapBits : tapBits + extraBits();
  const offset = i32x4.splat((1 << (shift - 1)) - (isCompound ? BIAS << tapBits : 0));
  const values = i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(low, offset), shift),
    i32x4.shr_s(i32x4.add(high, offset), shift),
  );
  return isCompound ? values : clipped(values, splat(peakOf()));
}
