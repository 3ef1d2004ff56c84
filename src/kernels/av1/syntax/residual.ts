// The syntax of a transform's coefficients (section 5.11.39).
//
// Levels that are known are marked in a grid, which gives the contexts of those before them in the scan. A
// mark has the level up to 3 in its low byte and up to 15 in its high byte, so one sum serves both contexts.
import { levelOf, Residual } from '../residuals';
import { Shape } from '../shapes';
import { GRID_BYTES, GRID_ROW } from '../transform/grid';
import { columnsReached, rowsReached, Scan, scanOf, stepOf } from '../transform/scans';
import { ACROSS_ONLY, DOWN_ONLY } from '../transform/types';
import {
  ALL_ZERO_CDFS,
  ALL_ZERO_CONTEXTS,
  BASE_CONTEXTS,
  BASE_LEVEL_CDFS,
  CERTAIN,
  DC_SIGN_CDFS,
  END_CLASS_CDFS,
  END_EXTRA_CDFS,
  EXTRA_CONTEXTS,
  kindOf,
  LAST_CONTEXTS,
  LAST_LEVEL_CDFS,
  LONG,
  RANGE_CDFS,
  RANGE_CONTEXTS,
  rangeKindOf,
  SHORT,
} from './cdfs';
import { CODED, DC_NEGATIVE, DC_POSITIVE, LARGE } from './neighbours';
import { writeFlag, writeLiteral, writeShortSymbol, writeSymbol } from './range-coder';

/** From the first of these a level goes on in `coeff_br`, and from the second in a Golomb code. */
export const BASE_LIMIT = 3;
export const RANGE_LIMIT = 15;

export const MARKS = memory.data(<i32>GRID_BYTES, 16);

// @inline
export function markOf(level: i32): i32 {
  return min(level, BASE_LIMIT) | (min(level, RANGE_LIMIT) << 8);
}

/** Zeroes the marks that the contexts of a scan's first `end` steps look at. */
export function clearMarks(scan: Scan, end: i32): void {
  const zero = i16x8.splat(0);
  const rows = rowsReached(scan, end) + (scan.ways == DOWN_ONLY ? 4 : 2);
  const width: usize = 2 * (columnsReached(scan, end) + (scan.ways == ACROSS_ONLY ? 4 : 2));
  for (let row = MARKS; row < MARKS + rows * GRID_ROW; row += GRID_ROW) {
    for (let at = row; at < row + width; at += 16) v128.store(at, zero);
  }
}

/** The sum of the three marks nearest to a place. */
// @inline
export function nearMarks(place: usize, third: usize): i32 {
  return (
    <i32>load<u16>(place, MARKS + 2) +
    <i32>load<u16>(place, MARKS + GRID_ROW) +
    <i32>load<u16>(place + third, MARKS)
  );
}

/** What the marks add to the context of `coeff_base`. The DC of a transform in both directions takes none of it. */
// @inline
export function baseContextOf(place: usize, near: i32, fourth: usize, fifth: usize): i32 {
  const all = near + <i32>load<u16>(place + fourth, MARKS) + <i32>load<u16>(place + fifth, MARKS);
  return min(((all & 0xff) + 1) >> 1, 4);
}

// @inline
export function rangeContextOf(near: i32): i32 {
  return min(((near >> 8) + 1) >> 1, 6);
}

// @inline
export function allZeroCdf(shape: Shape, contexts: i32): usize {
  return ALL_ZERO_CDFS + <usize>(ALL_ZERO_CONTEXTS * shape.sizeContext + (contexts & 15)) * SHORT;
}

// @inline
export function endClassOf(end: i32): i32 {
  return 32 - clz(end - 1);
}

// @inline
export function endClassCdf(kind: i32, shape: Shape, scan: Scan): usize {
  return (
    END_CLASS_CDFS + <usize>(4 * (shape.coded.log2Area - 4) + 2 * (kind & 1) + <i32>(scan.ways > 0)) * LONG
  );
}

// @inline
export function endExtraCdf(kind: i32, endClass: i32): usize {
  return END_EXTRA_CDFS + <usize>(kind * EXTRA_CONTEXTS + endClass - 2) * SHORT;
}

// @inline
export function lastLevelCdf(kind: i32, shape: Shape, index: i32): usize {
  const eighth = 1 << (shape.coded.log2Area - 3);
  const context = <i32>(index > 0) + <i32>(index > eighth) + <i32>(index > 2 * eighth);
  return LAST_LEVEL_CDFS + <usize>(kind * LAST_CONTEXTS + context) * SHORT;
}

/** What neighbours are told of a residual. */
export function summaryOf(residual: Residual): i32 {
  const count = <i32>residual.count;
  if (!count) return 0;
  let sum = 0;
  for (let index = 0; index < count && sum <= 3; index++) sum += abs(<i32>levelOf(residual, index).value);
  const first = levelOf(residual, count - 1);
  return CODED | (sum > 3 ? LARGE : 0) | (first.place ? 0 : first.value < 0 ? DC_NEGATIVE : DC_POSITIVE);
}

function writeEnd(kind: i32, shape: Shape, scan: Scan, end: i32): void {
  const endClass = endClassOf(end);
  writeSymbol(endClassCdf(kind, shape, scan), endClass, shape.coded.log2Area + 1);
  if (endClass < 2) return;
  writeSymbol(endExtraCdf(kind, endClass), ((end - 1) >> (endClass - 2)) & 1, 2);
  writeLiteral(end - 1, endClass - 2);
}

function writeMagnitudes(kind: i32, shape: Shape, scan: Scan, end: i32): void {
  const baseCdfs = BASE_LEVEL_CDFS + <usize>(kind * BASE_CONTEXTS) * SHORT;
  const rangeCdfs = RANGE_CDFS + <usize>(rangeKindOf(kind) * RANGE_CONTEXTS) * SHORT;
  for (let index = end - 1; index >= 0; index--) {
    const step = stepOf(scan.steps, index);
    const place = <usize>step.place;
    const near = nearMarks(place, scan.third);
    const base = <i32>load<u8>(place, MARKS);
    if (index == end - 1) writeSymbol(lastLevelCdf(kind, shape, index), base - 1, 3);
    else {
      const first = <i32>step.baseContext;
      const context = first ? first + baseContextOf(place, near, scan.fourth, scan.fifth) : 0;
      writeShortSymbol(baseCdfs + <usize>context * SHORT, base, 4);
    }
    if (base < BASE_LIMIT) continue;
    const cdf = rangeCdfs + <usize>(step.rangeContext + rangeContextOf(near)) * SHORT;
    const level = <i32>load<u8>(place, MARKS + 1);
    for (let reached = BASE_LIMIT; reached <= level && reached < RANGE_LIMIT; reached += 3)
      writeShortSymbol(cdf, min(level - reached, 3), 4);
  }
}

/** All of a residual that is not empty, after its transform type. */
export function writeCoefficients(plane: i32, shape: Shape, residual: Residual): void {
  const kind = kindOf(plane, shape);
  const scan = scanOf(shape, residual.type);
  clearMarks(scan, residual.end);
  for (let index = 0; index < <i32>residual.count; index++) {
    const level = levelOf(residual, index);
    store<u16>(level.place, markOf(abs(<i32>level.value)), MARKS);
  }
  writeEnd(kind, shape, scan, residual.end);
  writeMagnitudes(kind, shape, scan, residual.end);
  const signCdf = DC_SIGN_CDFS + <usize>(3 * (kind & 1) + (residual.contexts >> 4)) * SHORT;
  for (let index = <i32>residual.count - 1; index >= 0; index--) {
    const level = levelOf(residual, index);
    const value = <i32>level.value;
    if (level.place) writeFlag(value < 0, CERTAIN / 2);
    else writeSymbol(signCdf, <i32>(value < 0), 2);
    const excess = abs(value) - RANGE_LIMIT + 1;
    if (excess > 0) writeLiteral(excess, 2 * (32 - clz(excess)) - 1);
  }
}
