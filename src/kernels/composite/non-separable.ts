// The blends of W3C Compositing and Blending Level 1 that take a colour as a whole: red, green and blue in lanes 0 to 2.
import { highest, lowest } from '../simd/colour-lanes';

/** In every lane. */
// @inline
function luminosity(colour: v128): v128 {
  const parts = f32x4.mul(colour, f32x4(0.3, 0.59, 0.11, 0));
  return f32x4.splat(
    f32x4.extract_lane(parts, 0) + f32x4.extract_lane(parts, 1) + f32x4.extract_lane(parts, 2),
  );
}

/** `colour`, as light as `model`. Where that leaves 0..1, it is drawn towards its grey until it fits. */
// @inline
export function withLuminosityOf(colour: v128, model: v128): v128 {
  const one = f32x4.splat(1);
  const tiny = f32x4.splat(1e-9);
  const grey = luminosity(model);
  const chroma = f32x4.sub(colour, luminosity(colour));
  const roomBelow = f32x4.div(grey, f32x4.pmax(f32x4.neg(lowest(chroma)), tiny));
  const roomAbove = f32x4.div(f32x4.sub(one, grey), f32x4.pmax(highest(chroma), tiny));
  return f32x4.add(grey, f32x4.mul(chroma, f32x4.pmin(f32x4.pmin(roomBelow, roomAbove), one)));
}

/** `colour`, stretched from 0 to the distance between the extremes of `model`. A grey becomes black. */
// @inline
export function withSaturationOf(colour: v128, model: v128): v128 {
  const low = lowest(colour);
  const range = f32x4.sub(highest(colour), low);
  const scale = f32x4.div(f32x4.sub(highest(model), lowest(model)), range);
  return v128.and(f32x4.mul(f32x4.sub(colour, low), scale), f32x4.gt(range, f32x4.splat(1e-6)));
}
