// The modes of a block in an inter frame (sections 5.11.18 to 5.11.27).
import {
  block,
  GLOBAL,
  INTRA,
  isGlobalMode,
  NEAR,
  NEAREST,
  NEAREST_NEAREST,
  Neighbour,
  NEW,
  NEW_NEW,
  shorterLog2,
} from '../read/block';
import { ABSENT, frame, referenceOf, TRANSLATION } from '../read/frame';
import {
  CANDIDATE_CDFS,
  COMPOUND_MODE_CDFS,
  GLOBAL_VECTOR_CDFS,
  INTER_FRAME_MODE_CDFS,
  INTERPOLATION_CDFS,
  IS_INTER_CDFS,
  MOTION_MODE_CDFS,
  NEAR_VECTOR_CDFS,
  NEW_VECTOR_CDFS,
  USE_OBMC_CDFS,
} from '../read/syntax/cdfs';
import { readDeltas } from '../read/syntax/deltas';
import { readIntraModes } from '../read/syntax/intra-modes';
import { readSegmentAndSkip } from '../read/syntax/segments';
import { readFlag, readOfThree, readSymbol } from '../read/syntax/symbols';
import { BAD_REFERENCE, tile } from '../read/tile';
import {
  BLEND,
  DUAL_FILTER,
  INTER_MODE,
  INTERPOLATION,
  MOTION_MODE,
  noteTool,
  REFERENCE,
} from '../read/tools';
import { ADJOINING, candidateAt, findCandidates } from '../read/vectors/candidates';
import { recordMotion } from '../read/vectors/motion-map';
import { readVector } from '../read/vectors/read-vector';
import { stack, weightAt } from '../read/vectors/stack';
import { saveVectors } from '../read/vectors/temporal';
import { LONG, SHORT } from '../syntax/cdfs';
import { readCompoundBlend, readInterIntra, sizeGroup } from './blend-modes';
import { inter, isScaled, LOCAL_WARP, SIMPLE, SINGLE } from './inter-block';
import { findWarpSamples } from './local-warp';
import { hasInterNeighbour } from './overlap';
import { predictInter } from './predict';
import { isCompound, readReferences } from './references';

/** Compound_Mode_Ctx_Map. */
const COMPOUND_CONTEXTS = memory.data<u8>([0, 1, 1, 1, 1, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7]);
/** For each mode from `NEAREST`, the single mode of its first vector and of its second. */
// prettier-ignore
const PARTS = memory.data<u8>([13, 0, 14, 0, 15, 0, 16, 0, 13, 13, 14, 14, 13, 16, 16, 13, 14, 16, 16, 14, 15, 15, 16, 16]);
const NO_FILTER = 3;

// @inline
function partOf(list: i32): i32 {
  return load<u8>(PARTS + <usize>(2 * (<i32>block.mode - NEAREST) + list));
}

// @inline
function readIsInter(): bool {
  const segment = block.segment;
  if (segment.reference != ABSENT) return segment.reference != INTRA;
  if (block.hasSkipMode || segment.hasGlobalMotion) return true;
  const intras = <i32>(block.hasAbove && !block.above.isInter) + <i32>(block.hasLeft && !block.left.isInter);
  const context = block.hasAbove && block.hasLeft ? intras + (intras >> 1) : 2 * intras;
  return readFlag(IS_INTER_CDFS + <usize>context * SHORT);
}

// @inline
function readMode(): i32 {
  if (block.hasSkipMode) return NEAREST_NEAREST;
  if (block.segment.isSkipped || block.segment.hasGlobalMotion) return GLOBAL;
  if (isCompound(block)) {
    const context = <usize>(
      load<u8>(COMPOUND_CONTEXTS + <usize>(5 * (stack.nearContext >> 1) + min(stack.newContext, 4)))
    );
    return NEAREST_NEAREST + readSymbol(COMPOUND_MODE_CDFS + context * LONG, 8);
  }
  if (!readFlag(NEW_VECTOR_CDFS + <usize>stack.newContext * SHORT)) return NEW;
  if (!readFlag(GLOBAL_VECTOR_CDFS + <usize>stack.globalContext * SHORT)) return GLOBAL;
  return readFlag(NEAR_VECTOR_CDFS + <usize>stack.nearContext * SHORT) ? NEAR : NEAREST;
}

/** RefMvIdx. */
// @inline
function readCandidate(): i32 {
  const isNear = partOf(0) == NEAR || partOf(1) == NEAR;
  if (!isNear && block.mode != NEW && block.mode != NEW_NEW) return 0;
  let index = <i32>isNear;
  for (const last = min(index + 2, stack.count - 1); index < last; index++) {
    const context: usize = weightAt(index) < ADJOINING ? 2 : <usize>(weightAt(index + 1) < ADJOINING);
    if (!readFlag(CANDIDATE_CDFS + context * SHORT)) break;
  }
  return index;
}

// @inline
function readPart(list: i32, candidate: i32): i32 {
  const part = partOf(list);
  if (part == GLOBAL) return list ? stack.global1 : stack.global0;
  const predicted = candidateAt(candidate, list);
  return part == NEW ? readVector(predicted) : predicted;
}

// @inline
function readMotionMode(): i32 {
  if (!frame.hasMotionModes || shorterLog2() < 3 || block.reference1 >= INTRA) return SIMPLE;
  if (!frame.hasIntegerVectors && block.mode == GLOBAL && referenceOf(block.reference0).motion > TRANSLATION)
    return SIMPLE;
  if (!hasInterNeighbour()) return SIMPLE;
  const mayWarp =
    frame.hasLocalWarps && !frame.hasIntegerVectors && !isScaled(block.reference0) && findWarpSamples();
  const offset = <usize>block.size * SHORT;
  return mayWarp ? readOfThree(MOTION_MODE_CDFS + offset) : <i32>readFlag(USE_OBMC_CDFS + offset);
}

// @inline
function filterOf(neighbour: Neighbour, isHorizontal: bool): i32 {
  if (neighbour.reference0 != block.reference0 && neighbour.reference1 != block.reference0) return NO_FILTER;
  return isHorizontal ? neighbour.horizontalFilter : neighbour.verticalFilter;
}

function readFilter(isHorizontal: bool): i32 {
  const above = filterOf(block.above, isHorizontal);
  const left = filterOf(block.left, isHorizontal);
  const kind = above == left || max(above, left) == NO_FILTER ? min(above, left) : NO_FILTER;
  return readOfThree(
    INTERPOLATION_CDFS + <usize>(8 * <i32>isHorizontal + 4 * <i32>isCompound(block) + kind) * SHORT,
  );
}

// @inline
function hasOwnFilters(): bool {
  if (frame.interpolation != ABSENT || block.hasSkipMode || inter.motionMode == LOCAL_WARP) return false;
  if (shorterLog2() < 3 || !isGlobalMode(block.mode)) return true;
  return (
    referenceOf(block.reference0).motion == TRANSLATION ||
    (isCompound(block) && referenceOf(block.reference1).motion == TRANSLATION)
  );
}

// @inline
function readFilters(): void {
  const isOwn = hasOwnFilters();
  block.verticalFilter = <u8>(isOwn ? readFilter(false) : max(frame.interpolation, 0));
  block.horizontalFilter = isOwn && frame.hasDualFilter ? <u8>readFilter(true) : block.verticalFilter;
  noteTool(
    block.verticalFilter == block.horizontalFilter ? INTERPOLATION + block.verticalFilter : DUAL_FILTER,
  );
}

function readInterModes(): void {
  readReferences();
  findCandidates();
  block.mode = <u8>readMode();
  const candidate = readCandidate();
  block.vector0 = readPart(0, candidate);
  inter.blend = SINGLE;
  inter.motionMode = SIMPLE;
  if (isCompound(block)) {
    block.vector1 = readPart(1, candidate);
    readCompoundBlend();
  } else {
    if (frame.hasInterIntra) readInterIntra();
    inter.motionMode = readMotionMode();
  }
  readFilters();
  noteTool(INTER_MODE + block.mode - NEAREST);
  noteTool(REFERENCE + block.reference0 - 1);
  noteTool(MOTION_MODE + inter.motionMode);
  noteTool(BLEND + inter.blend);
  if (!referenceOf(block.reference0).luma || (isCompound(block) && !referenceOf(block.reference1).luma))
    tile.error = BAD_REFERENCE;
}

/** The reader of modes for an inter frame. */
export function readInterFrameModes(): void {
  readSegmentAndSkip();
  readDeltas();
  block.isInter = readIsInter();
  if (block.isInter) readInterModes();
  else readIntraModes(INTER_FRAME_MODE_CDFS + sizeGroup() * LONG);
  recordMotion();
  if (frame.savedVectors) saveVectors();
  if (block.isInter && !tile.error) predictInter();
}
