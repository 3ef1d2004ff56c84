// Takes a decoded row of CTBs through the filters to the output.
//
// Deblocking the next row changes up to 3 rows of this one, and SAO looks one row further. So the last `heldRows` wait,
// above the next row of CTBs, and are output with it.
import { BLOCK_BYTES, blockAt } from '../maps';
import { ctbsOver, loadPicture, picture, planeCount, planeOf, sampleAt } from '../picture';
import { deblockHorizontalEdges, deblockVerticalEdges } from './deblock';
import { area, outputArea } from './output';
import { outputWithSao } from './sao';

/** Prediction needs the last row as it is before the filters. */
function keepUnfilteredRow(): void {
  for (let component = 0; component < planeCount(); component++) {
    const plane = planeOf(component);
    const lastRow = (1 << (picture.log2CtbSize - plane.shiftY)) - 1;
    memory.copy(plane.above, sampleAt(plane, 0, lastRow), 2 * (picture.width >> plane.shiftX));
  }
}

function holdLastRows(): void {
  const size = 1 << picture.log2CtbSize;
  for (let component = 0; component < planeCount(); component++) {
    const plane = planeOf(component);
    const rows = (picture.heldRows >> plane.shiftY) + 1;
    memory.copy(
      sampleAt(plane, 0, -rows),
      sampleAt(plane, 0, (size >> plane.shiftY) - rows),
      rows * plane.stride,
    );
  }
  memory.copy(blockAt(0, -1), blockAt(0, size - 1), (picture.width >> 3) * BLOCK_BYTES);
}

/** Without the filters it takes any number of columns, and with them just one. */
function outputColumns(row: i32, first: i32, end: i32): void {
  const size = 1 << picture.log2CtbSize;
  const rowsLeft = picture.height - row * size;
  const isLast = rowsLeft <= size;
  for (let component = 0; component < planeCount(); component++) {
    const plane = planeOf(component);
    area.left = (first * size) >> plane.shiftX;
    area.right = min(end * size, picture.width) >> plane.shiftX;
    area.top = row ? -(picture.heldRows >> plane.shiftY) : 0;
    if (picture.filtered && row) {
      area.bottom = 0;
      outputWithSao(component, first, row - 1, false, true);
      area.top = 0;
    }
    area.bottom = (isLast ? rowsLeft : size - picture.heldRows) >> plane.shiftY;
    if (picture.filtered) outputWithSao(component, first, row, true, isLast);
    else outputArea(plane);
  }
}

/** Each step needs the one before to be done a CTB further right, so the last column also finishes those behind it. */
function filterColumns(row: i32, first: i32, end: i32): void {
  const columns = ctbsOver(picture.width);
  for (let column = first; column < (end == columns ? end + 2 : end); column++) {
    if (column < columns) deblockVerticalEdges(column, row);
    if (column >= 1 && column <= columns) deblockHorizontalEdges(column - 1, row);
    if (column >= 2) outputColumns(row, column - 2, column - 1);
  }
}

/** Call it for the columns of a row in order, once all of them are decoded. The output is whole after the last. */
export function hevcFinishCtbs(record: usize, row: i32, first: i32, end: i32): void {
  loadPicture(record);
  if (first == 0) keepUnfilteredRow();
  if (picture.filtered) filterColumns(row, first, end);
  else outputColumns(row, first, end);
  if (end == ctbsOver(picture.width)) holdLastRows();
}
