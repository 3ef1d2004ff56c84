// coding_quadtree and coding_unit (7.3.8.4 and 7.3.8.5).
import { blockAt, depthOf, describeBlocks, markEdges } from '../maps';
import { ABOVE, byteOf, LEFT, neighboursOfQuarters } from '../neighbours';
import { picture } from '../picture';
import { DC_MODE } from '../reconstruct/modes';
import { currentCtb, tile, unit } from '../tile';
import { count, Tool } from '../tools';
import { decision, decisionInline, terminates } from './cabac';
import { PART_MODE, SPLIT_CU, TRANSQUANT_BYPASS } from './contexts';
import { noteMode, readIntraModes } from './intra-modes';
import { readPcmSamples } from './pcm';
import { startQpGroup } from './qp';
import { readTransformTree } from './transform-tree';

// @inline
function readCodingUnit(x: i32, y: i32, log2Size: i32, near: i32): void {
  const size = 1 << log2Size;
  unit.bypass = picture.bypassEnabled != 0 && decision(TRANSQUANT_BYPASS) != 0;
  unit.quartered = log2Size == picture.log2MinCbSize && !decisionInline(PART_MODE);
  let unfiltered = unit.bypass;
  if (unit.quartered) count(Tool.QuarteredUnit);
  if (
    log2Size <= picture.log2MaxPcmSize &&
    log2Size >= picture.log2MinPcmSize &&
    !unit.quartered &&
    terminates()
  ) {
    readPcmSamples(x, y, size);
    noteMode(x, y, size, DC_MODE);
    markEdges(currentCtb(), x, y, size);
    if (picture.pcmUnfiltered) unfiltered = true;
  } else {
    readIntraModes(x, y, log2Size);
    readTransformTree(x, y, log2Size, near);
  }
  if (unfiltered) currentCtb().hasUnfiltered = true;
  describeBlocks(x, y, size, tile.qp, picture.log2CtbSize - log2Size, unfiltered);
}

// @inline
function readSplit(x: i32, y: i32, log2Size: i32, near: i32): bool {
  if (log2Size == picture.log2MinCbSize) return false;
  if (x + (1 << log2Size) > picture.width || y + (1 << log2Size) > unit.rowsLeft) return true;
  const depth = picture.log2CtbSize - log2Size;
  const left = (<i32>((near & LEFT) != 0)) & (<i32>(depthOf(blockAt(x - 1, y)) > depth));
  const above = (<i32>((near & ABOVE) != 0)) & (<i32>(depthOf(blockAt(x, y - 1)) > depth));
  return decisionInline(SPLIT_CU + left + above) != 0;
}

export function readCodingTree(x: i32, y: i32, log2Size: i32, near: i32): void {
  const split = readSplit(x, y, log2Size, near);
  const group = picture.log2QpGroupSize;
  if (group && (split ? log2Size == group : log2Size >= group)) startQpGroup(x, y);
  if (tile.chromaQpOffsetsEnabled && log2Size >= picture.log2ChromaQpGroupSize)
    unit.chromaQpOffsetWanted = true;
  if (!split) return readCodingUnit(x, y, log2Size, near);

  const half = 1 << (log2Size - 1);
  const quarters = neighboursOfQuarters(near);
  for (let index = 0; index < 4; index++) {
    const left = x + half * (index & 1);
    const top = y + half * (index >> 1);
    if (left < picture.width && top < unit.rowsLeft)
      readCodingTree(left, top, log2Size - 1, byteOf(quarters, index));
  }
}
