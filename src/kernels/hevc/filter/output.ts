// Writes finished samples to the output, as bytes or as words. Rows may overrun to the right, so go from left to right.
import { clipSamples } from '../lanes';
import { maxSample, picture, Plane, sampleAt } from '../picture';

/** A rectangle in a plane's own samples, without its right column and bottom row. */
class Area {
  left: i32;
  right: i32;
  top: i32;
  bottom: i32;
}

/** What is being output. */
export const area = changetype<Area>(memory.data(offsetof<Area>(), 16));

// @inline
export function outputAt(plane: Plane, x: i32, y: i32): usize {
  return plane.output + y * plane.outputStride + (x << picture.wideOutput);
}

/** Clips and writes 16 samples, and gives the address after them. */
// @inline
export function outputSixteen(plane: Plane, to: usize, low: v128, high: v128, wide: bool): usize {
  if (wide) {
    v128.store(to, i16x8.shl(clipSamples(low, maxSample(plane)), plane.outputShift));
    v128.store(to, i16x8.shl(clipSamples(high, maxSample(plane)), plane.outputShift), 16);
  } else v128.store(to, i8x16.narrow_i16x8_u(low, high));
  return to + (wide ? 32 : 16);
}

// @inline
function copyRows(plane: Plane, wide: bool): void {
  const bytes = 2 * (area.right - area.left);
  const stride = plane.stride;
  const outputStride = plane.outputStride;
  let source = sampleAt(plane, area.left, area.top);
  let target = outputAt(plane, area.left, area.top);
  for (let rows = area.bottom - area.top; rows > 0; rows--, source += stride, target += outputStride) {
    for (let from = source, to = target; from < source + bytes; from += 32)
      to = outputSixteen(plane, to, v128.load(from), v128.load(from, 16), wide);
  }
}

/** Writes `area` as it is. */
export function outputArea(plane: Plane): void {
  if (picture.wideOutput) copyRows(plane, true);
  else copyRows(plane, false);
}

/** Writes just this rectangle as it is, over what SAO made of it. */
export function restore(plane: Plane, left: i32, right: i32, top: i32, bottom: i32): void {
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) {
      const sample = <i32>load<u16>(sampleAt(plane, x, y));
      if (picture.wideOutput) store<u16>(outputAt(plane, x, y), sample << plane.outputShift);
      else store<u8>(outputAt(plane, x, y), sample);
    }
  }
}
