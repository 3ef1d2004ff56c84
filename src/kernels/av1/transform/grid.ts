// Coefficients, and tables that go with them, lie in a grid: 16-bit, in rows of `GRID_ROW` bytes whatever the
// size, which leaves room for a margin of zeros. A place is an offset in bytes into a grid.
import { MAX_LOG2, MIN_LOG2 } from '../samples';

export const GRID_ROW: usize = 80;
export const GRID_BYTES: usize = 34 * GRID_ROW;

/** A table has a grid for each size, one under another. */
export const TABLE_BYTES: usize = 60 * GRID_ROW;

// @inline
export function gridOf(table: usize, log2: i32): usize {
  return table + <usize>((1 << log2) - 4) * GRID_ROW;
}

// @inline
export function placeOf(row: i32, column: i32): usize {
  return <usize>row * GRID_ROW + 2 * <usize>column;
}

/** For each place, how many coefficients are scanned up to and with it. */
export const SCAN_COUNTS = memory.data(<i32>TABLE_BYTES, 16);

/** A step of a scan: its place, and the first contexts there for `coeff_base` and `coeff_br`. */
export class ScanStep {
  place: u16;
  baseContext: u8;
  rangeContext: u8;
}

/** Each scan starts at the step whose number is its length. */
const SCANS = memory.data(4 * 2048, 16);

// @inline
export function scanStep(log2: i32, index: i32): ScanStep {
  return changetype<ScanStep>(SCANS + 4 * <usize>((1 << (2 * log2)) + index));
}

/** The zigzag of section 9.2, with the offsets of section 8.3.2. */
function buildScan(log2: i32): void {
  const last = (1 << log2) - 1;
  for (let diagonal = 0, count = 0; diagonal <= 2 * last; diagonal++) {
    for (let along = max(0, diagonal - last); along <= min(diagonal, last); along++) {
      const row = diagonal & 1 ? along : diagonal - along;
      const column = diagonal - row;
      const step = scanStep(log2, count++);
      step.place = <u16>placeOf(row, column);
      step.baseContext = <u8>(diagonal < 2 ? diagonal : diagonal < 4 ? 6 : 21);
      step.rangeContext = <u8>(diagonal == 0 ? 0 : max(row, column) < 2 ? 7 : 14);
      store<u16>(gridOf(SCAN_COUNTS, log2) + step.place, count);
    }
  }
}

for (let log2 = MIN_LOG2; log2 <= MAX_LOG2; log2++) buildScan(log2);
