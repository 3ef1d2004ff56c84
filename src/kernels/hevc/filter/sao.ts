// Sample adaptive offset (8.7.3), from the deblocked samples to the output. Samples that it must leave alone are
// filtered with the rest, and then restored.
import { blockAt, ctbAt, filtersAcross, isUnfiltered, Sao, SAO_BANDS, saoOf } from '../maps';
import { ctbsOver, picture, Plane, planeOf, sampleAt } from '../picture';
import { count, Tool } from '../tools';
import { area, outputArea, outputAt, outputSixteen, restore } from './output';

/** For each class of edge, the x and y of the way to one neighbour. The other lies opposite. */
const DIRECTIONS = memory.data<i8>([1, 0, 0, 1, 1, 1, -1, 1]);

// @inline
function signOf(sample: v128, other: v128): v128 {
  return i16x8.sub(i16x8.gt_s(other, sample), i16x8.gt_s(sample, other));
}

/** From -2 in a pit to 2 on a peak. */
// @inline
function shapeOf(at: usize, samples: v128, step: i32): v128 {
  return i16x8.add(signOf(samples, v128.load(at - step)), signOf(samples, v128.load(at + step)));
}

/** `table` has the offset for each band or shape from `first` on. `step` leads to a neighbour, in bytes. */
// @inline
function addOffsets(plane: Plane, table: v128, first: i32, step: i32, bands: bool, wide: bool): void {
  const bytes = 2 * (area.right - area.left);
  const stride = plane.stride;
  const outputStride = plane.outputStride;
  const bandShift = plane.bitDepth - 5;
  const firsts = i8x16.splat(<i8>first);
  const lastBand = i8x16.splat(31);
  let source = sampleAt(plane, area.left, area.top);
  let target = outputAt(plane, area.left, area.top);
  for (let rows = area.bottom - area.top; rows > 0; rows--, source += stride, target += outputStride) {
    for (let from = source, to = target; from < source + bytes; from += 32) {
      const low = v128.load(from);
      const high = v128.load(from, 16);
      const kinds = bands
        ? i8x16.narrow_i16x8_s(i16x8.shr_u(low, bandShift), i16x8.shr_u(high, bandShift))
        : i8x16.narrow_i16x8_s(shapeOf(from, low, step), shapeOf(from + 16, high, step));
      const indices = i8x16.sub(kinds, firsts);
      const offsets = i8x16.swizzle(table, bands ? v128.and(indices, lastBand) : indices);
      const lowSums = i16x8.add(low, i16x8.extend_low_i8x16_s(offsets));
      to = outputSixteen(plane, to, lowSums, i16x8.add(high, i16x8.extend_high_i8x16_s(offsets)), wide);
    }
  }
}

function offsetBands(plane: Plane, sao: Sao): void {
  count(Tool.SaoBands);
  const table = i32x4.replace_lane(i32x4.splat(0), 0, sao.offsets);
  if (picture.wideOutput) addOffsets(plane, table, sao.position, 0, true, true);
  else addOffsets(plane, table, sao.position, 0, true, false);
}

function offsetEdges(plane: Plane, sao: Sao, step: i32): void {
  count(Tool.SaoEdges);
  // The shape in the middle has no offset.
  const offsets = (<u64>(sao.offsets & 0xffff)) | ((<u64>(sao.offsets >> 16)) << 24);
  const table = i64x2.splat(offsets);
  if (picture.wideOutput) addOffsets(plane, table, -2, step, false, true);
  else addOffsets(plane, table, -2, step, false, false);
}

/** Whether SAO may not look from a CTB into the one that lies `across` and `down` from it. */
function isClosed(column: i32, row: i32, across: i32, down: i32): bool {
  if (
    <u32>(column + across) >= <u32>ctbsOver(picture.width) ||
    <u32>(row + down) >= <u32>ctbsOver(picture.height)
  )
    return true;
  if (filtersAcross(ctbAt(column, row), ctbAt(column + across, row + down))) return false;
  count(Tool.ClosedBoundary);
  return true;
}

/**
 * Restores the samples whose neighbour at (dx, dy) is in a closed CTB. `atEnd` tells whether the area has the CTB's
 * last row in that direction.
 */
function restoreBorder(plane: Plane, column: i32, row: i32, dx: i32, dy: i32, atEnd: bool): void {
  const down = atEnd ? dy : 0;
  // The samples whose neighbour is in the same CTB, and the column and the row that are left over.
  const left = area.left + <i32>(dx < 0);
  const right = area.right - <i32>(dx > 0);
  const top = area.top + <i32>(down < 0);
  const bottom = area.bottom - <i32>(down > 0);
  const x = dx < 0 ? area.left : right;
  const y = down < 0 ? area.top : bottom;
  if (dx && isClosed(column, row, dx, 0)) restore(plane, x, x + 1, top, bottom);
  if (down && isClosed(column, row, 0, down)) restore(plane, left, right, y, y + 1);
  if (dx && down && isClosed(column, row, dx, down)) restore(plane, x, x + 1, y, y + 1);
}

/** Restores lossless units, and those of PCM if the stream asks for that. */
function restoreUnfiltered(plane: Plane): void {
  const width = 8 >> plane.shiftX;
  for (let y = area.top; y < area.bottom; y++) {
    for (let x = area.left; x < area.right; x += width) {
      if (!isUnfiltered(blockAt(x << plane.shiftX, y << plane.shiftY))) continue;
      count(Tool.UnfilteredBlock);
      restore(plane, x, x + width, y, y + 1);
    }
  }
}

/** Outputs `area`, which has the whole width of a CTB and perhaps its first or last row. */
export function outputWithSao(
  component: i32,
  column: i32,
  row: i32,
  hasFirstRow: bool,
  hasLastRow: bool,
): void {
  const plane = planeOf(component);
  const ctb = ctbAt(column, row);
  const sao = saoOf(ctb, component);
  if (!sao.kind || !sao.offsets) return outputArea(plane);
  if (sao.kind == SAO_BANDS) offsetBands(plane, sao);
  else {
    const dx = <i32>load<i8>(DIRECTIONS + 2 * sao.position);
    const dy = <i32>load<i8>(DIRECTIONS + 2 * sao.position, 1);
    offsetEdges(plane, sao, dy * plane.stride + 2 * dx);
    restoreBorder(plane, column, row, -dx, -dy, hasFirstRow);
    restoreBorder(plane, column, row, dx, dy, hasLastRow);
  }
  if (ctb.hasUnfiltered) restoreUnfiltered(plane);
}
