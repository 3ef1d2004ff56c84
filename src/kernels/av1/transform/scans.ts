// The orders of coefficients as the encoder walks them: places in a grid, with what their contexts need.
import { exists, isLarge, isSuperblock, Shape, shapeNumbered, SHAPES } from '../shapes';
import { GRID_ROW, placeOf, SMALL_TABLE_BYTES, TABLE_BYTES } from './grid';
import { baseContextAt, columnAt, listOrder, rangeContextAt, rowAt } from './order';
import { ACROSS_ONLY, classOf, DOWN_ONLY, TWO_WAYS } from './types';

export class Scan {
  steps: usize;
  /** For each step, two bytes: how many rows and columns it and those before it touch. */
  reaches: usize;
  /** A grid of how many coefficients are scanned up to and with each. */
  counts: usize;
  /** As `classOf` gives it. */
  ways: i32;
  /** A level's context comes from those to its right and below it, and from three more at these offsets. */
  third: usize;
  fourth: usize;
  fifth: usize;
}

/** A place, and the first contexts there for `coeff_base` and `coeff_br`. */
export class ScanStep {
  place: u16;
  baseContext: u8;
  rangeContext: u8;
}

const SCAN_BYTES = 32;
const SCANS = memory.data(3 * SHAPES * SCAN_BYTES, 16);
/** The areas of all shapes up to 32x32, and twice more those that have transforms in one direction. */
const ALL_STEPS = 3344 + 2 * 784;
const STEPS = memory.data(4 * ALL_STEPS, 16);
const REACHES = memory.data(2 * ALL_STEPS, 16);
const COUNTS = memory.data(2 * <i32>SMALL_TABLE_BYTES + <i32>TABLE_BYTES, 16);

// @inline
function scanIn(shape: Shape, ways: i32): Scan {
  return changetype<Scan>(SCANS + <usize>((3 * shape.number + ways) * SCAN_BYTES));
}

// @inline
export function scanOf(shape: Shape, type: i32): Scan {
  return scanIn(shape.coded, classOf(type));
}

// @inline
export function stepOf(steps: usize, index: i32): ScanStep {
  return changetype<ScanStep>(steps + 4 * <usize>index);
}

// @inline
export function rowsReached(scan: Scan, end: i32): usize {
  return load<u8>(scan.reaches + 2 * <usize>end - 2);
}

// @inline
export function columnsReached(scan: Scan, end: i32): usize {
  return load<u8>(scan.reaches + 2 * <usize>end - 1);
}

function setStep(shape: Shape, scan: Scan, index: i32, row: i32, column: i32): void {
  const step = stepOf(scan.steps, index);
  step.place = <u16>placeOf(row, column);
  step.baseContext = <u8>baseContextAt(shape, scan.ways, row, column);
  step.rangeContext = <u8>rangeContextAt(scan.ways, row, column);
  store<u16>(scan.counts + step.place, index + 1);
  const reach = scan.reaches + 2 * <usize>index;
  store<u8>(reach, max(row + 1, index ? <i32>rowsReached(scan, index) : 0));
  store<u8>(reach, max(column + 1, index ? <i32>columnsReached(scan, index) : 0), 1);
}

function buildScan(shape: Shape, ways: i32, first: usize): void {
  const scan = scanIn(shape, ways);
  scan.steps = STEPS + 4 * first;
  scan.reaches = REACHES + 2 * first;
  scan.counts = COUNTS + <usize>(2 - ways) * SMALL_TABLE_BYTES + shape.grid;
  scan.ways = ways;
  listOrder(shape, ways);
  for (let index = 0; index < 1 << shape.log2Area; index++)
    setStep(shape, scan, index, rowAt(index), columnAt(index));
  if (ways == TWO_WAYS) {
    scan.third = placeOf(1, 1);
    scan.fourth = placeOf(0, 2);
    scan.fifth = placeOf(2, 0);
    return;
  }
  const next: usize = ways == DOWN_ONLY ? GRID_ROW : 2;
  scan.third = 2 * next;
  scan.fourth = 3 * next;
  scan.fifth = 4 * next;
}

function buildScans(): void {
  for (let number = 0, first: usize = 0; number < SHAPES; number++) {
    const shape = shapeNumbered(number);
    if (!exists(shape) || isSuperblock(shape)) continue;
    for (let ways = TWO_WAYS; ways <= (isLarge(shape) ? TWO_WAYS : ACROSS_ONLY); ways++) {
      buildScan(shape, ways, first);
      first += 1 << shape.log2Area;
    }
  }
}

buildScans();
