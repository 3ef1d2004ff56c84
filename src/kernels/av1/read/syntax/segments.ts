// A block's segment and whether it is skipped (sections 5.11.8 to 5.11.11, 5.11.19 and 5.11.21).
import { LONG, SEGMENT_CDFS, SEGMENT_IDS, SHORT, SKIP_CDFS } from '../../syntax/cdfs';
import { block, shorterLog2 } from '../block';
import { ABSENT, frame, segmentOf, SEGMENTS } from '../frame';
import { noteTool, PREDICTED_SEGMENT, SKIP_MODE } from '../tools';
import { SEGMENT_PREDICTED_CDFS, SKIP_MODE_CDFS } from './cdfs';
import { readFlag, readSymbol } from './symbols';

// @inline
function entryAt(column: i32, row: i32): usize {
  return frame.segmentMap + <usize>(row & frame.segmentRows) * frame.mapColumns + <usize>column;
}

/** The least that the block's cells had in an earlier frame. */
function previousSegment(): i32 {
  if (!frame.previousSegments) return 0;
  let least = SEGMENTS - 1;
  for (let row = block.row; row < min(block.row + block.height, frame.rows); row++) {
    const first = frame.previousSegments + <usize>row * frame.mapColumns;
    for (let column = block.column; column < min(block.column + block.width, frame.columns); column++)
      least = min<i32>(least, load<u8>(first + <usize>column));
  }
  return least;
}

/** Codes count outwards from the predicted segment, to and fro while there is room on both sides. */
// @inline
function deinterleaved(code: i32, predicted: i32, last: i32): i32 {
  const room = min(predicted, last - predicted);
  if (code <= 2 * room) return code & 1 ? predicted + ((code + 1) >> 1) : predicted - (code >> 1);
  return 2 * predicted <= last ? code : last - code;
}

function readSpatially(): i32 {
  const above = block.hasAbove ? <i32>load<u8>(entryAt(block.column, block.row - 1)) : ABSENT;
  const left = block.hasLeft ? <i32>load<u8>(entryAt(block.column - 1, block.row)) : ABSENT;
  const corner = (above | left) >= 0 ? <i32>load<u8>(entryAt(block.column - 1, block.row - 1)) : ABSENT;
  const predicted = corner == ABSENT ? max(max(above, left), 0) : corner == above ? above : left;
  if (block.isSkipped) return predicted;
  const context =
    corner == ABSENT ? 0 : min(2, <i32>(corner == above) + <i32>(corner == left) + <i32>(above == left));
  const code = readSymbol(SEGMENT_CDFS + <usize>context * LONG, SEGMENT_IDS);
  return max(0, min(frame.lastSegment, deinterleaved(code, predicted, frame.lastSegment)));
}

function readSegment(): void {
  if (frame.predictsSegments && !block.isSkipped) {
    const context = <usize>block.above.hasPredictedSegment + <usize>block.left.hasPredictedSegment;
    block.hasPredictedSegment = readFlag(SEGMENT_PREDICTED_CDFS + context * SHORT);
    if (block.hasPredictedSegment) noteTool(PREDICTED_SEGMENT);
  }
  const index = !frame.updatesSegments || block.hasPredictedSegment ? previousSegment() : readSpatially();
  block.segment = segmentOf(index);
  if (!frame.updatesSegments) return;
  const indices = i8x16.splat(<i8>index);
  for (let row = block.row; row < block.row + block.height; row++) {
    v128.store(entryAt(block.column, row), indices);
    if (block.width > 16) v128.store(entryAt(block.column, row), indices, 16);
  }
}

// @inline
function readSkipMode(): void {
  const segment = block.segment;
  if (shorterLog2() < 3 || segment.isSkipped || segment.hasGlobalMotion || segment.reference != ABSENT)
    return;
  const context = <usize>block.above.hasSkipMode + <usize>block.left.hasSkipMode;
  block.hasSkipMode = readFlag(SKIP_MODE_CDFS + context * SHORT);
  if (block.hasSkipMode) noteTool(SKIP_MODE);
}

// @inline
export function readSegmentAndSkip(): void {
  // A segment that comes after the flag has no feature that bears on it.
  block.segment = segmentOf(0);
  if (frame.readsSegmentFirst) readSegment();
  if (frame.skipReference0) readSkipMode();
  block.isSkipped =
    block.hasSkipMode ||
    block.segment.isSkipped != 0 ||
    readFlag(SKIP_CDFS + (<usize>block.above.isSkipped + <usize>block.left.isSkipped) * SHORT);
  if (frame.hasSegments && !frame.readsSegmentFirst) readSegment();
}
