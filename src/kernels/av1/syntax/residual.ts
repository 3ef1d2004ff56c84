// The quantised coefficients of a block, and their syntax (section 5.11.39).
//
// Levels that are known are marked in a grid, which gives the contexts of those before them in the scan. A
// mark has the level up to 3 in its low byte and up to 15 in its high byte, so one sum serves both contexts.
import { GRID_BYTES, GRID_ROW, scanStep } from '../transform/grid';
import {
  ALL_ZERO_CDFS,
  BASE_CONTEXTS,
  BASE_LEVEL_CDFS,
  CERTAIN,
  DC_SIGN_CDFS,
  END_CLASS_CDFS,
  END_EXTRA_CDFS,
  endClassesOf,
  EXTRA_CONTEXTS,
  kindOf,
  LAST_CONTEXTS,
  LAST_LEVEL_CDFS,
  LONG,
  RANGE_CDFS,
  RANGE_CONTEXTS,
  SHORT,
} from './cdfs';
import { CODED, DC_NEGATIVE, DC_POSITIVE } from './neighbours';
import { writeFlag, writeLiteral, writeShortSymbol, writeSymbol } from './range-coder';

/** From the first of these a level goes on in `coeff_br`, and from the second in a Golomb code. */
export const BASE_LIMIT = 3;
export const RANGE_LIMIT = 15;

/** After its fields come its marks, and then its `Level`s. */
export class Residual {
  /** How many coefficients are scanned: `eob`. */
  end: i32;
  /** How many of them are not zero. */
  count: i32;
  /** From `residualContexts`. */
  contexts: i32;
}

/** A level that is not zero. They are listed from the end of the scan to its start. */
export class Level {
  place: u16;
  value: i16;
}

const RESIDUAL_BYTES: usize = 16 + GRID_BYTES + 1024 * offsetof<Level>();
const RESIDUALS = memory.data(3 * <i32>RESIDUAL_BYTES, 16);

// @inline
export function residualOf(plane: i32): Residual {
  return changetype<Residual>(RESIDUALS + <usize>plane * RESIDUAL_BYTES);
}

// @inline
export function marksOf(residual: Residual): usize {
  return changetype<usize>(residual) + 16;
}

// @inline
export function levelOf(residual: Residual, index: i32): Level {
  return changetype<Level>(marksOf(residual) + GRID_BYTES + <usize>index * offsetof<Level>());
}

// @inline
export function markOf(level: i32): i32 {
  return min(level, BASE_LIMIT) | (min(level, RANGE_LIMIT) << 8);
}

/** The sum of the three marks that touch one. */
// @inline
export function nearMarks(mark: usize): i32 {
  return <i32>load<u16>(mark, 2) + <i32>load<u16>(mark, GRID_ROW) + <i32>load<u16>(mark, GRID_ROW + 2);
}

// @inline
export function baseContextOf(mark: usize, near: i32): i32 {
  return min((((near + <i32>load<u16>(mark, 4) + <i32>load<u16>(mark, 2 * GRID_ROW)) & 0xff) + 1) >> 1, 4);
}

// @inline
export function rangeContextOf(near: i32): i32 {
  return min(((near >> 8) + 1) >> 1, 6);
}

// @inline
export function allZeroCdf(log2: i32, contexts: i32): usize {
  return ALL_ZERO_CDFS + <usize>(4 * (log2 - 2) + (contexts & 3)) * SHORT;
}

// @inline
export function endClassOf(end: i32): i32 {
  return 32 - clz(end - 1);
}

// @inline
export function endExtraCdf(kind: i32, endClass: i32): usize {
  return END_EXTRA_CDFS + <usize>(kind * EXTRA_CONTEXTS + endClass - 2) * SHORT;
}

// @inline
export function lastLevelCdf(kind: i32, log2: i32, index: i32): usize {
  const eighth = 1 << (2 * log2 - 3);
  const context = <i32>(index > 0) + <i32>(index > eighth) + <i32>(index > 2 * eighth);
  return LAST_LEVEL_CDFS + <usize>(kind * LAST_CONTEXTS + context) * SHORT;
}

/** What neighbours are told of a residual. */
export function summaryOf(residual: Residual): i32 {
  if (!residual.end) return 0;
  const first = levelOf(residual, residual.count - 1);
  return CODED | (first.place ? 0 : first.value < 0 ? DC_NEGATIVE : DC_POSITIVE);
}

function writeEnd(kind: i32, end: i32): void {
  const endClass = endClassOf(end);
  writeSymbol(END_CLASS_CDFS + <usize>kind * LONG, endClass, endClassesOf(kind));
  if (endClass < 2) return;
  writeSymbol(endExtraCdf(kind, endClass), ((end - 1) >> (endClass - 2)) & 1, 2);
  writeLiteral(end - 1, endClass - 2);
}

function writeMagnitudes(residual: Residual, kind: i32, log2: i32): void {
  const baseCdfs = BASE_LEVEL_CDFS + <usize>(kind * BASE_CONTEXTS) * SHORT;
  const rangeCdfs = RANGE_CDFS + <usize>(kind * RANGE_CONTEXTS) * SHORT;
  const last = residual.end - 1;
  for (let index = last; index >= 0; index--) {
    const step = scanStep(log2, index);
    const mark = marksOf(residual) + step.place;
    const near = nearMarks(mark);
    const base = <i32>load<u8>(mark);
    if (index == last) writeSymbol(lastLevelCdf(kind, log2, index), base - 1, 3);
    else {
      const context = index ? step.baseContext + baseContextOf(mark, near) : 0;
      writeShortSymbol(baseCdfs + <usize>context * SHORT, base, 4);
    }
    if (base < BASE_LIMIT) continue;
    const cdf = rangeCdfs + <usize>(step.rangeContext + rangeContextOf(near)) * SHORT;
    const level = <i32>load<u8>(mark, 1);
    for (let reached = BASE_LIMIT; reached <= level && reached < RANGE_LIMIT; reached += 3)
      writeShortSymbol(cdf, min(level - reached, 3), 4);
  }
}

/** All of a residual that is not empty, after its transform type. */
export function writeCoefficients(plane: i32, log2: i32): void {
  const residual = residualOf(plane);
  const kind = kindOf(plane, log2);
  writeEnd(kind, residual.end);
  writeMagnitudes(residual, kind, log2);
  for (let index = residual.count - 1; index >= 0; index--) {
    const level = levelOf(residual, index);
    const value = <i32>level.value;
    if (level.place) writeFlag(value < 0, CERTAIN / 2);
    else
      writeSymbol(
        DC_SIGN_CDFS + <usize>(3 * (kind & 1) + (residual.contexts >> 2)) * SHORT,
        <i32>(value < 0),
        2,
      );
    const excess = abs(value) - RANGE_LIMIT + 1;
    if (excess > 0) writeLiteral(excess, 2 * (32 - clz(excess)) - 1);
  }
}
