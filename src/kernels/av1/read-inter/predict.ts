// The prediction of an inter block (sections 5.11.33 and 7.11.3.1).
import { block, INTRA, isGlobalMode } from '../read/block';
import { frame, planeOf, referenceOf, sampleAt, TRANSLATION, Warp } from '../read/frame';
import { predictIntra } from '../read/intra/predict';
import { GLOBAL_WARP, noteTool, SHARED_CHROMA } from '../read/tools';
import { Motion, motionAt } from '../read/vectors/motion-map';
import { shapeOf } from '../shapes';
import { average, blendCompound, blendWithIntra } from './blend';
import {
  AVERAGE,
  BY_DIFFERENCE,
  BY_DISTANCE,
  inter,
  INTRA_RAMP,
  INTRA_WEDGE,
  isScaled,
  LOCAL_WARP,
  OVERLAPPED,
  SIMPLE,
  SINGLE,
  WEDGE,
} from './inter-block';
import { fitLocalWarp, localWarp } from './local-warp';
import { makeDifferenceMask, makeRampMask, makeWedgeMask, weightByDistance } from './masks';
import { overlap } from './overlap';
import { PREDICTION_ROW, predictionOf } from './scratch';
import { useSource } from './source';
import { translate } from './translate';
import { useWarp, warpBlock } from './warp';

// @inline
function ownMotion(): Motion {
  return motionAt(block.column, block.row + block.height - 1);
}

/** Predicts a plane of the block from one of its references. */
// @inline
function predictFrom(
  list: i32,
  index: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  to: usize,
  stride: usize,
): void {
  const reference: i32 = list ? block.reference1 : block.reference0;
  const isCompound = block.reference1 > INTRA;
  const isLocal = inter.motionMode == LOCAL_WARP;
  const isGlobal =
    isGlobalMode(block.mode) &&
    referenceOf(reference).motion > TRANSLATION &&
    !isScaled(reference) &&
    !frame.hasIntegerVectors;
  const warp: Warp = isLocal ? localWarp : changetype<Warp>(referenceOf(reference));
  if ((isLocal || isGlobal) && min(width, height) >= 8 && useWarp(warp)) {
    if (isGlobal) noteTool(GLOBAL_WARP);
    useSource(reference, index);
    if (frame.bitDepth == 8) warpBlock<u8>(warp, planeOf(index), x, y, width, height, to, stride, isCompound);
    else warpBlock<u16>(warp, planeOf(index), x, y, width, height, to, stride, isCompound);
  } else translate(index, x, y, width, height, ownMotion(), list, to, stride, isCompound);
}

/**
 * Where blocks share a cell of chroma, each gives its part its own motion. Does nothing and says so if one is
 * intra.
 */
function predictShared(index: i32, x: i32, y: i32, width: i32, height: i32): bool {
  const plane = planeOf(index);
  const left = block.column & ~plane.shiftX;
  const top = block.row & ~plane.shiftY;
  if (
    min(
      motionAt(left, top).reference0,
      min(motionAt(left, block.row).reference0, motionAt(block.column, top).reference0),
    ) == INTRA
  )
    return false;
  noteTool(SHARED_CHROMA);
  const partWidth = width >> (block.column - left);
  const partHeight = height >> (block.row - top);
  for (let row = top, partY = y; row <= block.row; row++, partY += partHeight) {
    for (let column = left, partX = x; column <= block.column; column++, partX += partWidth)
      translate(
        index,
        partX,
        partY,
        partWidth,
        partHeight,
        motionAt(column, row),
        0,
        sampleAt(plane, partX, partY),
        plane.stride,
        false,
      );
  }
  return true;
}

function predictPlane(index: i32): void {
  const plane = planeOf(index);
  const x = 4 * (block.column >> plane.shiftX);
  const y = 4 * (block.row >> plane.shiftY);
  const width = max((4 * block.width) >> plane.shiftX, 4);
  const height = max((4 * block.height) >> plane.shiftY, 4);
  if ((block.column & plane.shiftX) | (block.row & plane.shiftY) && predictShared(index, x, y, width, height))
    return;
  const to = sampleAt(plane, x, y);
  const blend = inter.blend;
  for (let list = 0; list <= <i32>(block.reference1 > INTRA); list++)
    predictFrom(
      list,
      index,
      x,
      y,
      width,
      height,
      blend == SINGLE ? to : predictionOf(list),
      blend == SINGLE ? plane.stride : PREDICTION_ROW,
    );

  if (blend == SINGLE) {
    if (inter.motionMode == OVERLAPPED) overlap(index, width, height);
    return;
  }
  if (blend == INTRA_RAMP) makeRampMask(width, height);
  else if (!index && (blend == WEDGE || blend == INTRA_WEDGE)) makeWedgeMask(width, height);
  else if (!index && blend == BY_DIFFERENCE) makeDifferenceMask(width, height);
  if (blend >= INTRA_RAMP) {
    predictIntra(index, x >> 2, y >> 2, shapeOf(ctz(width), ctz(height)), inter.intraPredictor, false);
    blendWithIntra(to, plane.stride, width, height, blend == INTRA_RAMP ? 0 : plane.shiftX, plane.shiftY);
  } else if (blend == AVERAGE) average(to, plane.stride, width, height);
  else blendCompound(plane, to, width, height, blend == BY_DISTANCE ? weightByDistance() : 0);
}

export function predictInter(): void {
  if (inter.motionMode == LOCAL_WARP && !fitLocalWarp()) inter.motionMode = SIMPLE;
  for (let index = 0; index < (block.hasChroma ? 3 : 1); index++) predictPlane(index);
}
