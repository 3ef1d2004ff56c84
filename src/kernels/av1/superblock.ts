// The walk through a superblock. Each part of up to 32x32 is analysed, then partitioned, and then its blocks
// are decided, reconstructed and written one by one.
import { keepIfFaithful } from './alpha';
import { analyse, nodeAt } from './decide/activity';
import { codeChroma } from './decide/chroma';
import { codeAsPalette, codeLosslessly, codeLuma } from './decide/luma';
import { beyondPart, choosePartition } from './decide/partition';
import { misfitOf, segmentFor, setQuantiser } from './decide/quantiser';
import { sourceOf } from './decide/trials';
import { extent, frame, LOSSLESS_SEGMENT } from './frame';
import { fillHidden } from './hidden';
import { MAX_LOG2, MIN_LOG2 } from './samples';
import { block, writeBlock, writePartition } from './syntax/block';
import { predictedSegment } from './syntax/neighbours';

/** For each size of block. */
const BEARABLE_MISFITS = memory.data<f32>([3, 1.5, 1.5, 1.2]);

/** The neighbours' segment is cheaper to name, which counts for more in a small block. */
function chooseSegment(weight: f32): i32 {
  if (frame.alpha) return 0;
  const predicted = predictedSegment(block.x, block.y);
  return misfitOf(predicted, weight) < load<f32>(BEARABLE_MISFITS + 4 * <usize>(block.log2 - MIN_LOG2))
    ? predicted
    : segmentFor(weight);
}

/** Fills in `block`, unless it is alpha that has to be split. `outer` is the `beyond` of its parent. */
function decideBlock(x: i32, y: i32, log2: i32, beyond: i32, outer: i32): bool {
  const node = nodeAt(x, y, log2);
  block.x = x;
  block.y = y;
  block.log2 = log2;
  block.segment = chooseSegment(node.weight);
  for (let plane = 0; plane < frame.planes; plane++) setQuantiser(plane, block.segment, node.weight);
  codeLuma(node, beyond);

  const shared = log2 == MIN_LOG2 && frame.chromaShift == 1;
  block.hasChroma = frame.planes > 1 && (!shared || (x & y & 4) != 0);
  block.chromaX = shared ? x & ~7 : x;
  block.chromaY = shared ? y & ~7 : y;
  block.chromaAreaLog2 = log2 + <i32>shared;
  if (block.hasChroma) codeChroma(shared ? outer : beyond);

  if (!frame.alpha || keepIfFaithful(sourceOf(0), x, y, log2)) return true;
  if (log2 > MIN_LOG2) return codeAsPalette();
  block.segment = LOSSLESS_SEGMENT;
  codeLosslessly();
  return true;
}

function encodeNode(x: i32, y: i32, log2: i32, beyond: i32, outer: i32): void {
  const searchedSplit = log2 > MIN_LOG2 && nodeAt(x, y, log2).split;
  const split = searchedSplit || !decideBlock(x, y, log2, beyond, outer);
  if (log2 > MIN_LOG2) writePartition(x, y, log2, split);
  if (!split) {
    writeBlock();
    return;
  }
  const half = 1 << (log2 - 1);
  for (let part = 0; part < 4; part++) {
    const left = x + (part & 1) * half;
    const top = y + (part >> 1) * half;
    if (!searchedSplit) nodeAt(left, top, log2 - 1).split = false;
    encodeNode(left, top, log2 - 1, beyondPart(part, beyond), beyond);
  }
}

/** Splits an area until its parts are small enough for a transform and lie wholly in the frame. */
export function encodeArea(x: i32, y: i32, log2: i32, beyond: i32): void {
  const size = 1 << log2;
  if (x >= extent.right || y >= extent.rows) return;
  if (log2 <= MAX_LOG2 && x + size <= extent.right && y + size <= extent.rows) {
    fillHidden(x, y, log2);
    analyse(x, y, log2);
    choosePartition(x, y, log2, beyond);
    encodeNode(x, y, log2, beyond, 0);
    return;
  }
  writePartition(x, y, log2, true);
  for (let part = 0; part < 4; part++)
    encodeArea(x + (part & 1) * (size / 2), y + (part >> 1) * (size / 2), log2 - 1, beyondPart(part, beyond));
}
