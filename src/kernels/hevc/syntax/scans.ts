// The orders in which sub-blocks, and the coefficients in one, are coded (6.5.3 to 6.5.5). A place is 8 * y + x.

export const DIAGONAL = 0;
export const HORIZONTAL = 1;
export const VERTICAL = 2;

/** For each order and each side from 1 to 8: the place at each index, and then the index at each place. */
const SCANS = memory.data(3 * 4 * 128, 16);
const INDICES = 64;

// @inline
export function scanOf(order: i32, log2Side: i32): usize {
  return SCANS + (4 * order + log2Side) * 128;
}

// @inline
export function placeAt(scan: usize, index: i32): i32 {
  return load<u8>(scan + index);
}

// @inline
export function indexAt(scan: usize, x: i32, y: i32): i32 {
  return load<u8>(scan + 8 * y + x, INDICES);
}

function list(scan: usize, index: i32, x: i32, y: i32): void {
  store<u8>(scan + index, 8 * y + x);
  store<u8>(scan + 8 * y + x, index, INDICES);
}

export function buildScans(): void {
  for (let log2Side = 0; log2Side < 4; log2Side++) {
    const last = (1 << log2Side) - 1;
    for (let sum = 0, index = 0; sum <= 2 * last; sum++) {
      for (let x = max(0, sum - last); x <= min(sum, last); x++, index++) {
        list(scanOf(DIAGONAL, log2Side), index, x, sum - x);
        list(scanOf(HORIZONTAL, log2Side), index, index & last, index >> log2Side);
        list(scanOf(VERTICAL, log2Side), index, index >> log2Side, index & last);
      }
    }
  }
}
