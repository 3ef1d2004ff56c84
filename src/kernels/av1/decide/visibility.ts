// How much an error shows in a patch. The terms are logarithms to base 2 of its weight. They were fitted to
// SSIMULACRA2 and butteraugli together, on photographs.
import { frame } from '../frame';
import { isHidden } from '../hidden';
import { sumOfFloats } from '../samples';
import { Patch, PATCH_BYTES, patchAt, rowBytes } from './patches';

/** Colour under clear alpha shows only where a decoder's filters bring a little of it out. */
export const HIDDEN_WEIGHT: f32 = 0.002;

/**
 * Four variances hide errors, each by a power and from a knee on: that between the cells around, that between the
 * patches around, that within the patch's own cells, and that of the calmest of it and its neighbours.
 */
const POWERS = memory.data<f32>([0.22, 0.046, 0.104, 0.207], 16);
const KNEES = memory.data<f32>([80, 50, 28, 28], 16);
/** Detail in luma hides errors of chroma by only this share. */
const CHROMA_MASKING: f32 = 0.2;

/** For luma and for chroma, the factors of lightness, of its square, and of how red, blue and yellow a patch is. */
const LUMA_TINTS = memory.data<f32>([-0.27, -0.4, 0.12, 0.52, -0.54]);
const CHROMA_TINTS = memory.data<f32>([-0.22, 0.32, 0.32, -0.39, -0.62]);

/** In text and line art, an error shows almost anywhere. */
const DRAWN_SHARE: f32 = 0.22;

const MANTISSA = <f32>(1 << 23);
const ONE = reinterpret<i32>(<f32>1);

/** Within a tenth, by taking a float's bits for its logarithm. */
// @inline
function roughLog2s(values: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(values, i32x4.splat(ONE))), f32x4.splat(1 / MANTISSA));
}

// @inline
function roughExp2(exponent: f32): f32 {
  return reinterpret<f32>(ONE + <i32>(exponent * MANTISSA));
}

/** The first vector of three patches in a row, with the middle one counted twice. */
// @inline
function smoothed(at: usize): v128 {
  const middle = v128.load(at);
  return f32x4.add(
    f32x4.add(middle, middle),
    f32x4.add(v128.load(at - PATCH_BYTES), v128.load(at + PATCH_BYTES)),
  );
}

/** Its mean over the nine patches around, of which the nearer count for more. */
// @inline
function nearMean(at: usize, below: usize): v128 {
  const middle = smoothed(at);
  const sum = f32x4.add(f32x4.add(middle, middle), f32x4.add(smoothed(at - below), smoothed(at + below)));
  return f32x4.mul(sum, f32x4.splat(1.0 / 16));
}

/** The variance of the means of 5x5 patches. */
// @inline
function wideVariance(at: usize, below: usize): f32 {
  let sum = f32x4.splat(0);
  for (let row = at - 2 * below; row <= at + 2 * below; row += below) {
    const outer = f32x4.add(v128.load(row - 2 * PATCH_BYTES), v128.load(row + 2 * PATCH_BYTES));
    const inner = f32x4.add(v128.load(row - PATCH_BYTES), v128.load(row + PATCH_BYTES));
    sum = f32x4.add(f32x4.add(sum, v128.load(row)), f32x4.add(outer, inner));
  }
  const mean = f32x4.extract_lane(sum, 0) / 25;
  return f32x4.extract_lane(sum, 1) / 25 - mean * mean;
}

function maskingAt(x: i32, y: i32): f32 {
  const patch = patchAt(x, y);
  const below = rowBytes(frame.width);
  const around = nearMean(changetype<usize>(patch), below);
  const mean = f32x4.extract_lane(around, 0);
  const near = f32x4.extract_lane(around, 2) - mean * mean;
  const wide = wideVariance(changetype<usize>(patch), below);
  const upright = min(patchAt(x, y - 8).variance, patchAt(x, y + 8).variance);
  const calmest = min(
    min(upright, patch.variance),
    min(patchAt(x - 8, y).variance, patchAt(x + 8, y).variance),
  );
  // An edge between flat colours hides far less than texture of the same variance.
  const textured = f32x4.extract_lane(around, 3) * f32x4.extract_lane(around, 3);
  const variances = f32x4.abs(f32x4(textured * near, textured * wide, textured * patch.grain, calmest));
  const logarithms = roughLog2s(f32x4.add(f32x4.splat(1), f32x4.div(variances, v128.load(KNEES))));
  return sumOfFloats(f32x4.mul(logarithms, v128.load(POWERS)));
}

// @inline
function tintOf(patch: Patch, factors: usize): f32 {
  const light = patch.mean / 128 - 1;
  const red = load<f32>(factors, 8) * max<f32>(patch.cr, 0);
  const blueOrYellow = load<f32>(factors + (patch.cb > 0 ? 12 : 16)) * abs(patch.cb);
  return (load<f32>(factors) + load<f32>(factors, 4) * light) * light + (red + blueOrYellow) / 64;
}

/** Sets the weights of a patch, once those around it are measured. */
export function weigh(x: i32, y: i32): void {
  const patch = patchAt(x, y);
  if (frame.alpha || frame.lossless) patch.weight = patch.chromaWeight = 1;
  else if (isHidden(x, y)) patch.weight = patch.chromaWeight = HIDDEN_WEIGHT;
  else {
    const share: f32 = frame.drawn ? DRAWN_SHARE : 1;
    const masking = maskingAt(x, y);
    patch.weight = roughExp2(share * (tintOf(patch, LUMA_TINTS) - masking));
    patch.chromaWeight = roughExp2(share * (tintOf(patch, CHROMA_TINTS) - CHROMA_MASKING * masking));
  }
}
