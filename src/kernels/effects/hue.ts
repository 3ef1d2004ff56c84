import { blue, green, highest, lowest, red } from '../simd/colour-lanes';
import { alphaLanes, clampUnit, loadPixel, storePixel } from '../simd/float-pixel';

// @inline
function turnPixels<T>(from: usize, width: usize, channels: usize, sixths: f32, to: usize): void {
  const step = channels * sizeof<T>();
  const alpha = alphaLanes(4);
  const two = f32x4.splat(2);
  const four = f32x4.splat(4);
  const six = f32x4.splat(6);
  // Each channel starts to fall a sixth after its own hue, which is 0, 2 or 4.
  const phases = f32x4.add(f32x4(5, 3, 1, 0), f32x4.splat(sixths));
  for (const end = to + width * step; to < end; from += step, to += step) {
    const pixel = loadPixel<T>(from);
    const r = red(pixel);
    const g = green(pixel);
    const b = blue(pixel);
    const high = highest(pixel);
    const chroma = f32x4.sub(high, lowest(pixel));
    const isRed = f32x4.eq(r, high);
    const isGreen = f32x4.eq(g, high);
    const lean = v128.bitselect(
      f32x4.sub(g, b),
      v128.bitselect(f32x4.sub(b, r), f32x4.sub(r, g), isGreen),
      isRed,
    );
    const sector = v128.andnot(v128.bitselect(two, four, isGreen), isRed);
    const hue = f32x4.add(sector, f32x4.div(lean, f32x4.pmax(chroma, f32x4.splat(1e-9))));
    const turned = f32x4.add(hue, phases);
    const phase = f32x4.sub(turned, f32x4.mul(f32x4.floor(f32x4.div(turned, six)), six));
    const fall = clampUnit(f32x4.pmin(phase, f32x4.sub(four, phase)));
    storePixel<T>(to, v128.bitselect(pixel, f32x4.sub(high, f32x4.mul(chroma, fall)), alpha));
  }
}

/** Adds `sixths` of a turn to the HSL hue of a row of RGB or RGBA pixels. */
export function turnHues(
  from: usize,
  width: usize,
  channels: usize,
  float: bool,
  sixths: f32,
  to: usize,
): void {
  if (float) turnPixels<f32>(from, width, channels, sixths, to);
  else turnPixels<u8>(from, width, channels, sixths, to);
}
