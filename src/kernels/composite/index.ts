// The formulas of W3C Compositing and Blending Level 1, a pixel to a vector.
import { red } from '../simd/colour-lanes';
import {
  alphaLanes,
  alphaSpread,
  clampUnit,
  divideByAlpha,
  loadPixel,
  storePixel,
} from '../simd/float-pixel';
import { withLuminosityOf, withSaturationOf } from './non-separable';

// In the order of BLENDS in operations/two-images/modes.ts.
enum Blend {
  Normal,
  Add,
  Saturate,
  Multiply,
  Screen,
  Overlay,
  Darken,
  Lighten,
  ColorDodge,
  ColorBurn,
  HardLight,
  SoftLight,
  Difference,
  Exclusion,
  Hue,
  Saturation,
  Color,
  Luminosity,
}

// @inline
function screen(a: v128, b: v128): v128 {
  return f32x4.sub(f32x4.add(a, b), f32x4.mul(a, b));
}

// @inline
function hardLight(below: v128, above: v128): v128 {
  const one = f32x4.splat(1);
  const twice = f32x4.add(above, above);
  return v128.bitselect(f32x4.mul(below, twice), screen(below, f32x4.sub(twice, one)), f32x4.le(twice, one));
}

// @inline
function softLight(below: v128, above: v128): v128 {
  const strength = f32x4.sub(f32x4.add(above, above), f32x4.splat(1));
  const inner = f32x4.mul(f32x4.sub(f32x4.mul(below, f32x4.splat(16)), f32x4.splat(12)), below);
  const cubic = f32x4.mul(f32x4.add(inner, f32x4.splat(4)), below);
  const lighter = v128.bitselect(cubic, f32x4.sqrt(below), f32x4.le(below, f32x4.splat(0.25)));
  const darkening = f32x4.sub(below, f32x4.mul(below, below));
  const room = v128.bitselect(darkening, f32x4.sub(lighter, below), f32x4.le(strength, f32x4.splat(0)));
  return f32x4.add(below, f32x4.mul(strength, room));
}

/** min(1, a / b), where 0 / 0 is 0. */
// @inline
function cappedRatio(a: v128, b: v128): v128 {
  return f32x4.pmin(f32x4.div(a, f32x4.pmax(b, f32x4.splat(1e-9))), f32x4.splat(1));
}

// @inline
function blendColours(blend: Blend, below: v128, above: v128): v128 {
  const one = f32x4.splat(1);
  switch (blend) {
    case Blend.Multiply:
      return f32x4.mul(below, above);
    case Blend.Screen:
      return screen(below, above);
    case Blend.Overlay:
      return hardLight(above, below);
    case Blend.Darken:
      return f32x4.pmin(below, above);
    case Blend.Lighten:
      return f32x4.pmax(below, above);
    case Blend.ColorDodge:
      return cappedRatio(below, f32x4.sub(one, above));
    case Blend.ColorBurn:
      return f32x4.sub(one, cappedRatio(f32x4.sub(one, below), above));
    case Blend.HardLight:
      return hardLight(below, above);
    case Blend.SoftLight:
      return softLight(below, above);
    case Blend.Difference:
      return f32x4.abs(f32x4.sub(below, above));
    case Blend.Hue:
      return withLuminosityOf(withSaturationOf(above, below), below);
    case Blend.Saturation:
      return withLuminosityOf(withSaturationOf(below, above), below);
    case Blend.Color:
      return withLuminosityOf(above, below);
    case Blend.Luminosity:
      return withLuminosityOf(below, above);
    default:
      return f32x4.sub(screen(below, above), f32x4.mul(below, above));
  }
}

// @inline
function compositePixels<T>(
  source: usize,
  destination: usize,
  width: usize,
  channels: usize,
  blend: Blend,
  factors: usize,
  to: usize,
): void {
  const sourceChannels = channels + (channels % 2);
  const opaque = channels % 2 == 1;
  const spread = alphaSpread(sourceChannels);
  const alphaLane = alphaLanes(sourceChannels);
  const one = f32x4.splat(1);
  const step = channels * sizeof<T>();
  for (
    const end = to + width * step;
    to < end;
    to += step, destination += step, source += sourceChannels * sizeof<T>()
  ) {
    let above = loadPixel<T>(source);
    const below = loadPixel<T>(destination);
    const aboveAlpha = f32x4.mul(clampUnit(i8x16.swizzle(above, spread)), v128.load32_splat(factors));
    const belowAlpha = opaque ? one : clampUnit(i8x16.swizzle(below, spread));
    let aboveShare = f32x4.add(
      v128.load32_splat(factors, 4),
      f32x4.mul(v128.load32_splat(factors, 8), belowAlpha),
    );
    let belowShare = f32x4.add(
      v128.load32_splat(factors, 12),
      f32x4.mul(v128.load32_splat(factors, 16), aboveAlpha),
    );
    aboveShare = f32x4.mul(aboveShare, aboveAlpha);
    belowShare = f32x4.mul(belowShare, belowAlpha);
    if (blend == Blend.Saturate) aboveShare = f32x4.pmin(aboveShare, f32x4.sub(one, belowAlpha));
    if (blend > Blend.Saturate) {
      const blended =
        blend >= Blend.Hue && channels < 3
          ? blendColours(blend, clampUnit(red(below)), clampUnit(red(above)))
          : blendColours(blend, clampUnit(below), clampUnit(above));
      above = f32x4.add(above, f32x4.mul(f32x4.sub(blended, above), belowAlpha));
    }
    let colour = f32x4.add(f32x4.mul(above, aboveShare), f32x4.mul(below, belowShare));
    if (blend == Blend.Add) colour = f32x4.pmin(colour, one);
    if (!opaque) {
      const alpha = f32x4.pmin(f32x4.add(aboveShare, belowShare), one);
      colour = v128.bitselect(alpha, divideByAlpha(colour, alpha), alphaLane);
    }
    storePixel<T>(to, colour);
  }
}

/**
 * Combines a row of `source` with one of `destination`. The source has the destination's colour channels
 * and always alpha. `factors` holds five floats: the source's opacity, then a and b of the Porter-Duff
 * factor a + b * (the other's alpha), for the source and for the destination.
 */
export function compositeRow(
  source: usize,
  destination: usize,
  width: usize,
  channels: usize,
  float: bool,
  blend: i32,
  factors: usize,
  to: usize,
): void {
  if (float) compositePixels<f32>(source, destination, width, channels, blend, factors, to);
  else compositePixels<u8>(source, destination, width, channels, blend, factors, to);
}
