// slice_segment_data (7.3.8.1), for the CTBs of one row in one tile.
import { ctbAt, filtersAcross, FIRST_COLUMN, FIRST_ROW } from '../maps';
import { ABOVE, ABOVE_LEFT, ABOVE_RIGHT, LEFT } from '../neighbours';
import { loadPicture, picture } from '../picture';
import { fail, loadTile, MODEL, MODEL_BYTES, Outcome, saveTile, tile, unit, wavefrontModel } from '../tile';
import { count, Tool } from '../tools';
import { startDecoder, terminates, usedEnd } from './cabac';
import { readCodingTree } from './coding-tree';
import { resetModel } from './contexts';
import { startModes } from './intra-modes';
import { readSao } from './sao';

// @inline
function isAvailable(column: i32, row: i32): bool {
  const inTile = column >= tile.firstColumn && column < tile.endColumn && row >= tile.firstRow;
  return inTile && ctbAt(column, row).slice == tile.slice;
}

function neighboursOf(column: i32, row: i32): i32 {
  return (
    <i32>isAvailable(column - 1, row) * LEFT +
    <i32>isAvailable(column, row - 1) * ABOVE +
    <i32>isAvailable(column - 1, row - 1) * ABOVE_LEFT +
    <i32>isAvailable(column + 1, row - 1) * ABOVE_RIGHT
  );
}

/** A slice, a tile and a wavefront each start anew (9.3.1 and 8.6.1). A dependent segment goes on from the last. */
function startModel(record: usize, column: i32, row: i32, near: i32): void {
  const startsRow = column == tile.firstColumn;
  const startsTile = startsRow && row == tile.firstRow;
  if (tile.startsSlice && tile.slice) count(Tool.LaterSlice);
  if (startsTile && tile.index) count(column ? Tool.LaterTileColumn : Tool.LaterTileRow);
  if (!tile.startsSlice && !startsTile && !(startsRow && picture.wavefronts)) {
    if (!tile.started) count(Tool.DependentSegment);
    return;
  }
  if (near & ABOVE_RIGHT) {
    count(Tool.Wavefront);
    memory.copy(MODEL, wavefrontModel(record), MODEL_BYTES);
  } else resetModel(tile.sliceQp);
  tile.qp = tile.sliceQp;
  tile.startsSlice = 0;
}

function startCtb(column: i32, row: i32): void {
  const ctb = ctbAt(column, row);
  ctb.leftEdges = ctb.topEdges = 0;
  ctb.slice = tile.slice;
  ctb.tile = tile.index;
  ctb.betaOffset = <i8>tile.betaOffset;
  ctb.tcOffset = <i8>tile.tcOffset;
  ctb.filterAcrossSlices = tile.filterAcrossSlices != 0;
  ctb.hasUnfiltered = false;
  unit.ctb = changetype<usize>(ctb);
  unit.qpDeltaWanted = unit.chromaQpOffsetWanted = false;
  unit.cbQpOffset = unit.crQpOffset = 0;
}

/** Takes back the edges that are not deblocked (8.7.2). */
function closeEdges(column: i32, row: i32): void {
  const ctb = ctbAt(column, row);
  if (!tile.deblocked) ctb.leftEdges = ctb.topEdges = 0;
  if (column == 0 || !filtersAcross(ctb, ctbAt(column - 1, row))) ctb.leftEdges &= ~FIRST_COLUMN;
  if (row == 0 || !filtersAcross(ctb, ctbAt(column, row - 1))) ctb.topEdges &= ~FIRST_ROW;
}

function decodeCtb(record: usize, column: i32, row: i32): Outcome {
  const near = neighboursOf(column, row);
  startModel(record, column, row, near);
  if (!tile.started) startDecoder();
  startCtb(column, row);
  startModes((near & LEFT) != 0);
  readSao(column, row, near);
  readCodingTree(column << picture.log2CtbSize, 0, picture.log2CtbSize, near);
  closeEdges(column, row);
  if (picture.wavefronts && column == tile.firstColumn + 1)
    memory.copy(wavefrontModel(record), MODEL, MODEL_BYTES);

  const endsSegment = terminates();
  const endsSubset = column + 1 == tile.endColumn && (picture.wavefronts != 0 || row + 1 == tile.endRow);
  if (endsSubset && !endsSegment && !terminates()) fail(Outcome.BadSubsetEnd);
  // This comes first, since any other fault may then stem from bytes that are not the picture's.
  if (usedEnd() > tile.end) return Outcome.DataEnded;
  if (tile.fault) return tile.fault;
  if (endsSubset) {
    tile.next = usedEnd();
    tile.started = false;
  }
  return endsSegment ? Outcome.SegmentEnded : Outcome.Reached;
}

/** Decodes from the tile's `column` up to `endColumn`, or to the end of the slice segment or of the bytes at hand. */
export function hevcDecodeCtbs(pictureRecord: usize, record: usize, row: i32, endColumn: i32): i32 {
  loadPicture(pictureRecord);
  loadTile(record);
  tile.fault = Outcome.Reached;
  unit.rowsLeft = picture.height - (row << picture.log2CtbSize);
  let outcome = Outcome.Reached;
  while (outcome == Outcome.Reached && tile.column < endColumn) {
    if (!tile.complete && <i32>(tile.end - tile.next) < picture.maxCtbBytes) outcome = Outcome.Starved;
    else outcome = decodeCtb(record, tile.column++, row);
  }
  saveTile(record);
  return outcome;
}
