// The weights of a block's first prediction, in 64ths (sections 7.11.3.11 to 7.11.3.13 and 7.11.3.15).
import { DC, HORIZONTAL, VERTICAL } from '../predict/predictors';
import { block } from '../read/block';
import { frame, referenceOf } from '../read/frame';
import { within } from '../read/vectors/vector';
import { splat } from '../samples';
import { INTER_INTRA_WEIGHTS, WEDGE_SLOPES, WEDGES } from '../tables/masks';
import { inter } from './inter-block';
import { MASK_ROW, maskOf, PREDICTION_ROW, predictionOf } from './scratch';
import { extraBits } from './source';

export const WHOLE = 64;

/** Wedges are cut from a master of 64x64 for each direction: across, down, and at 27, 63, 117 and 153 degrees. */
const SIDE = 64;
const MASTERS = memory.data(6 * SIDE * SIDE + 16, 16);

// @inline
function masterAt(direction: i32, x: i32, y: i32): usize {
  return MASTERS + <usize>((direction * SIDE + y) * SIDE + x);
}

// @inline
function slopeAt(kind: i32, x: i32): i32 {
  return load<u8>(WEDGE_SLOPES + <usize>(10 * kind + within(x - 27, 0, 9)));
}

function buildMasters(): void {
  for (let y = 0; y < SIDE; y++) {
    for (let x = 0; x < SIDE; x++) {
      const oblique = slopeAt(y & 1, x - SIDE / 4 + ((y + 1) >> 1));
      store<u8>(masterAt(0, y, x), slopeAt(2, x));
      store<u8>(masterAt(1, x, y), slopeAt(2, x));
      store<u8>(masterAt(2, y, x), oblique);
      store<u8>(masterAt(3, x, y), oblique);
      store<u8>(masterAt(4, SIDE - 1 - x, y), WHOLE - oblique);
      store<u8>(masterAt(5, y, SIDE - 1 - x), WHOLE - oblique);
    }
  }
}

buildMasters();

export function makeWedgeMask(width: i32, height: i32): void {
  const wedge = WEDGES + <usize>(3 * (16 * (height > width ? 0 : height < width ? 1 : 2) + inter.wedge));
  const first = masterAt(
    load<u8>(wedge),
    SIDE / 2 - ((width * load<u8>(wedge, 1)) >> 3),
    SIDE / 2 - ((height * load<u8>(wedge, 2)) >> 3),
  );
  // Unless it is inverted, a mask is mostly high along its top and left.
  let sum = 0;
  for (let x = 0; x < width; x++) sum += load<u8>(first + <usize>x);
  for (let y = 1; y < height; y++) sum += load<u8>(first + <usize>(y * SIDE));
  const count = width + height - 1;
  const isInverted = sum + count / 2 < (WHOLE / 2) * count != inter.isMaskInverted;
  for (let y: usize = 0; y < <usize>height; y++) {
    for (let x: usize = 0; x < <usize>width; x += 16) {
      const weights = v128.load(first + y * SIDE + x);
      v128.store(
        maskOf() + y * MASK_ROW + x,
        isInverted ? i8x16.sub(i8x16.splat(<i8>WHOLE), weights) : weights,
      );
    }
  }
}

export function makeDifferenceMask(width: i32, height: i32): void {
  const shift = frame.bitDepth - 8 + extraBits();
  const half = splat(1 << (shift - 1));
  for (let y: usize = 0; y < <usize>height; y++) {
    for (let x: usize = 0; x < <usize>width; x += 8) {
      const first = v128.load(predictionOf(0) + y * PREDICTION_ROW + 2 * x);
      const second = v128.load(predictionOf(1) + y * PREDICTION_ROW + 2 * x);
      const difference = i16x8.sub(i16x8.max_s(first, second), i16x8.min_s(first, second));
      let weights = i16x8.min_s(
        i16x8.add(i16x8.shr_u(i16x8.add(difference, half), shift + 4), splat(38)),
        splat(WHOLE),
      );
      if (inter.isMaskInverted) weights = i16x8.sub(splat(WHOLE), weights);
      v128.store64_lane(maskOf() + y * MASK_ROW + x, i8x16.narrow_i16x8_u(weights, weights), 0);
    }
  }
}

/**
 * The weight of an intra prediction falls with the distance from the edges that it comes from. This mask is a
 * plane's own.
 */
export function makeRampMask(width: i32, height: i32): void {
  const predictor = inter.intraPredictor;
  const scale = <usize>(128 / max(width, height));
  const mask = maskOf();
  for (let x: usize = 0; x < <usize>width; x++)
    store<u8>(
      mask + x,
      predictor == DC
        ? WHOLE / 2
        : predictor == VERTICAL
          ? 0
          : <i32>load<u8>(INTER_INTRA_WEIGHTS + x * scale),
    );
  const left = v128.load(mask);
  const right = v128.load(mask, 16);
  for (let y: usize = 0; y < <usize>height; y++) {
    const row =
      predictor == DC || predictor == HORIZONTAL
        ? splat(0)
        : v128.load8_splat(INTER_INTRA_WEIGHTS + y * scale);
    v128.store(mask + y * MASK_ROW, i8x16.max_u(left, row));
    v128.store(mask + y * MASK_ROW, i8x16.max_u(right, row), 16);
  }
}

/** The nearer reference counts for more, in one of four steps. */
export function weightByDistance(): i32 {
  const first = min(abs(referenceOf(block.reference0).distance), 31);
  const second = min(abs(referenceOf(block.reference1).distance), 31);
  const near = min(first, second);
  const far = max(first, second);
  let step = 0;
  while (step < 3 && 2 * far >= near * (3 + 2 * step)) step++;
  const heavier = 4 * (step ? 10 + step : 9);
  return second <= first ? WHOLE - heavier : heavier;
}
