// The loop filter's walk over the edges of a strip (sections 7.14.1 to 7.14.3), two cells at a time.
import { REACH_SHIFT, SPACING_MASK, WIDE } from '../read/edge-entry';
import { frame, mapIndex, Plane, planeOf, sampleAt, useFrame } from '../read/frame';
import { isOn, Off, On } from '../variants';
import { transposeTo } from '../../simd/transpose';
import { filterEdge, prepareLimits } from './edge-filters';

/** The 16 columns around a vertical edge, a vector each. */
const COLUMNS = memory.data(16 * 16, 16);

/**
 * The level of the edge before a cell, or 0 if there is none. `side` and `level` are where those bytes are in an
 * entry.
 */
// @inline
function levelOf(entry: usize, before: usize, position: i32, side: usize, level: usize): usize {
  const own = <usize>load<u8>(entry + level);
  return select<usize>(
    0,
    select(own, <usize>load<u8>(before + level), own),
    position & (<i32>load<u8>(entry + side)) & SPACING_MASK,
  );
}

// @inline
function reachOf(entry: usize, before: usize, side: usize): usize {
  return min<usize>(load<u8>(entry + side), load<u8>(before + side)) >> REACH_SHIFT;
}

function filterVerticalEdges<Chroma>(
  plane: Plane,
  level: usize,
  row: i32,
  hasSecond: bool,
  from: i32,
  to: i32,
): void {
  const isChroma = isOn<Chroma>();
  const map = isChroma ? frame.chromaEdges : frame.lumaEdges;
  const stride = plane.stride;
  const upper = map + 4 * mapIndex(0, row);
  const lower = hasSecond ? upper + 4 * frame.mapColumns : upper;
  for (let column = max(from, 1); column < to;) {
    const first = upper + 4 * <usize>column;
    const second = lower + 4 * <usize>column;
    const firstLevel = levelOf(first, first - 4, column, 0, level);
    const secondLevel = hasSecond ? levelOf(second, second - 4, column, 0, level) : 0;
    const at = sampleAt(plane, 4 * column, 4 * row);
    column = (column | ((<i32>(load<u8>(first) & load<u8>(second))) & SPACING_MASK)) + 1;
    if (!(firstLevel | secondLevel)) continue;
    const reaches = reachOf(first, first - 4, 0) | (reachOf(second, second - 4, 0) << 2);
    if (!isChroma && reaches & (reaches >> 1) & 5) {
      transposeTo(at - 16, stride, COLUMNS, 16);
      transposeTo(at, stride, COLUMNS + 128, 16);
    } else transposeTo(at - 8, stride, COLUMNS + 64, 16);
    const changed = filterEdge(COLUMNS + 128, 16, firstLevel, secondLevel, reaches, isChroma);
    if (changed == WIDE) {
      transposeTo(COLUMNS, 16, at - 16, stride);
      transposeTo(COLUMNS + 128, 16, at, stride);
    } else if (changed) transposeTo(COLUMNS + 64, 16, at - 8, stride);
  }
}

function filterHorizontalEdges<Chroma>(plane: Plane, level: usize, row: i32, from: i32, to: i32): void {
  const isChroma = isOn<Chroma>();
  const map = isChroma ? frame.chromaEdges : frame.lumaEdges;
  const lower = map + 4 * mapIndex(0, row);
  const upper = map + 4 * mapIndex(0, row - 1);
  const spacing = (<u32>(row & SPACING_MASK)) << 8;
  for (let column = from; column < to; column += 2) {
    const entry = lower + 4 * <usize>column;
    if (load<u32>(entry) & load<u32>(entry, 4) & spacing) continue;
    const before = upper + 4 * <usize>column;
    const firstLevel = levelOf(entry, before, row, 1, level);
    const secondLevel = column + 1 < to ? levelOf(entry + 4, before + 4, row, 1, level) : 0;
    if (!(firstLevel | secondLevel)) continue;
    const reaches = reachOf(entry, before, 1) | (reachOf(entry + 4, before + 4, 1) << 2);
    filterEdge(
      sampleAt(plane, 4 * column, 4 * row),
      plane.stride,
      firstLevel,
      secondLevel,
      reaches,
      isChroma,
    );
  }
}

/** How many of a plane's cells begin before a sample of luma. */
// @inline
function cellsBefore(position: i32, shift: i32): i32 {
  return (position + (4 << shift) - 1) >> (2 + shift);
}

/**
 * Filters a plane of the strip that begins with the row of cells `top`, between two columns of luma. The ranges
 * must come from left to right and be multiples of 64, for the horizontal edges lag behind the vertical ones.
 */
export function av1Deblock(settings: usize, top: i32, index: i32, left: i32, right: i32): void {
  useFrame(settings, top);
  prepareLimits();
  const plane = planeOf(index);
  const from = cellsBefore(left, plane.shiftX);
  const to = cellsBefore(min(right, frame.width), plane.shiftX);
  const lagging = right < frame.width ? to - 2 : to;
  const bottom = cellsBefore(min(4 * (top + frame.superblock), frame.height), plane.shiftY);
  for (let row = top >> plane.shiftY; row < bottom; row += 2) {
    if (index) filterVerticalEdges<On>(plane, 1 + index, row, row + 1 < bottom, from, to);
    else filterVerticalEdges<Off>(plane, 2, row, row + 1 < bottom, from, to);
    for (let edge = max(row, 1); edge < min(row + 2, bottom); edge++) {
      if (index) filterHorizontalEdges<On>(plane, 1 + index, edge, max(from - 2, 0), lagging);
      else filterHorizontalEdges<Off>(plane, 3, edge, max(from - 2, 0), lagging);
    }
  }
}
