// transform_tree and transform_unit (7.3.8.8 to 7.3.8.12). Each block is reconstructed as soon as it is read.
import { markEdges } from '../maps';
import { byteOf, neighboursOfLowerHalf, neighboursOfQuarters, neighboursOfUpperHalf } from '../neighbours';
import { CHROMA_422, CHROMA_444, picture, planeOf, sampleAt } from '../picture';
import {
  addResidual,
  addScaledLuma,
  CHROMA_RESIDUAL,
  clearBlock,
  LUMA_RESIDUAL,
} from '../reconstruct/blocks';
import { predict } from '../reconstruct/predict';
import { currentCtb, unit } from '../tile';
import { count, Tool } from '../tools';
import { decision, decisionInline } from './cabac';
import { CBF_CHROMA, CBF_LUMA, RES_SCALE, RES_SCALE_SIGN, SPLIT_TRANSFORM } from './contexts';
import { readChromaQpOffset, readQpDelta } from './qp';
import { readResidual } from './residual';

// Which blocks of chroma have coefficients: two bits for each plane, the second for the lower square of 4:2:2.
const CB = 1;
const CR = 4;

/** ResScaleVal. */
function readResidualScale(component: i32): i32 {
  let log2Scale = 0;
  while (log2Scale < 4 && decision(RES_SCALE + 4 * (component - 1) + log2Scale)) log2Scale++;
  if (!log2Scale) return 0;
  count(Tool.CrossComponent);
  return (decision(RES_SCALE_SIGN + component - 1) ? -1 : 1) << (log2Scale - 1);
}

// @inline
function chromaBlock(
  component: i32,
  x: i32,
  y: i32,
  log2Size: i32,
  mode: i32,
  near: i32,
  coded: i32,
  lumaScale: i32,
): void {
  predict(component, x, y, log2Size, mode, near);
  if (coded) readResidual(component, log2Size, mode, CHROMA_RESIDUAL);
  else if (lumaScale) clearBlock(CHROMA_RESIDUAL, 1 << log2Size);
  else return;
  if (lumaScale) addScaledLuma(lumaScale, 1 << log2Size);
  const plane = planeOf(component);
  addResidual(plane, sampleAt(plane, x, y), CHROMA_RESIDUAL, 1 << log2Size);
}

/** The chroma that goes with a square of luma. */
function chromaBlocks(x: i32, y: i32, log2Size: i32, mode: i32, near: i32, cbf: i32, fromLuma: bool): void {
  const plane = planeOf(1);
  const tall = picture.chromaFormat == CHROMA_422;
  x >>= plane.shiftX;
  y >>= plane.shiftY;
  log2Size -= plane.shiftX;
  for (let component = 1; component < 3; component++, cbf >>= 2) {
    const scale = fromLuma ? readResidualScale(component) : 0;
    chromaBlock(component, x, y, log2Size, mode, tall ? neighboursOfUpperHalf(near) : near, cbf & 1, scale);
    if (!tall) continue;
    count(Tool.Chroma422);
    chromaBlock(component, x, y + (1 << log2Size), log2Size, mode, neighboursOfLowerHalf(near), cbf & 2, 0);
  }
}

/** Whether a square of luma has chroma of its own. Otherwise four of them share one block. */
// @inline
function ownsChroma(log2Size: i32): bool {
  return log2Size > 2 ? picture.chromaFormat != 0 : picture.chromaFormat == CHROMA_444;
}

// @inline
function transformUnit(x: i32, y: i32, log2Size: i32, depth: i32, part: i32, near: i32, cbf: i32): void {
  const mode = byteOf(unit.lumaModes, part);
  const coded = decisionInline(CBF_LUMA + <i32>(depth == 0));
  predict(0, x, y, log2Size, mode, near);
  markEdges(currentCtb(), x, y, 1 << log2Size);
  if (unit.qpDeltaWanted && coded | cbf) readQpDelta();
  if (unit.chromaQpOffsetWanted && cbf && !unit.bypass) readChromaQpOffset();
  if (coded) {
    readResidual(0, log2Size, mode, LUMA_RESIDUAL);
    addResidual(planeOf(0), sampleAt(planeOf(0), x, y), LUMA_RESIDUAL, 1 << log2Size);
  }
  if (!ownsChroma(log2Size)) return;
  const fromLuma = picture.crossComponent != 0 && (coded & (unit.derivedChroma >> part)) != 0;
  chromaBlocks(x, y, log2Size, byteOf(unit.chromaModes, part), near, cbf, fromLuma);
}

// @inline
function readChromaCbf(depth: i32, twice: bool): i32 {
  const upper = decisionInline(CBF_CHROMA + depth);
  return twice ? upper + 2 * decision(CBF_CHROMA + depth) : upper;
}

/** `part` is the prediction block that it lies in, and `cbf` has its parent's flags. */
function transformTree(x: i32, y: i32, log2Size: i32, depth: i32, part: i32, near: i32, cbf: i32): void {
  const parts = unit.quartered && depth == 0;
  const split =
    parts ||
    log2Size > picture.log2MaxTbSize ||
    (log2Size > picture.log2MinTbSize &&
      depth < picture.maxTransformDepth + <i32>unit.quartered &&
      decision(SPLIT_TRANSFORM + 5 - log2Size) != 0);
  if (ownsChroma(log2Size)) {
    const twice = picture.chromaFormat == CHROMA_422 && (!split || log2Size == 3);
    const cb = cbf & CB ? readChromaCbf(depth, twice) : 0;
    cbf = CB * cb + CR * (cbf & CR ? readChromaCbf(depth, twice) : 0);
  }
  if (!split) return transformUnit(x, y, log2Size, depth, part, near, cbf);

  const half = 1 << (log2Size - 1);
  const quarters = neighboursOfQuarters(near);
  for (let index = 0; index < 4; index++) {
    const left = x + half * (index & 1);
    const top = y + half * (index >> 1);
    transformTree(left, top, log2Size - 1, depth + 1, parts ? index : part, byteOf(quarters, index), cbf);
  }
  if (ownsChroma(log2Size) && !ownsChroma(log2Size - 1))
    chromaBlocks(x, y, log2Size, byteOf(unit.chromaModes, 0), near, cbf, false);
}

// @inline
export function readTransformTree(x: i32, y: i32, log2Size: i32, near: i32): void {
  transformTree(x, y, log2Size, 0, 0, near, picture.chromaFormat ? CB | CR : 0);
}
