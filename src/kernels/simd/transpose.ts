import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from './lanes';

/** Copies 8x8 samples of 16 bits, with rows for columns. */
// prettier-ignore
// @inline
export function transposeTo(from: usize, stride: usize, to: usize, toStride: usize): void {
  const row0 = v128.load(from), row1 = v128.load(from + stride);
  const row2 = v128.load(from + 2 * stride), row3 = v128.load(from + 3 * stride);
  const row4 = v128.load(from + 4 * stride), row5 = v128.load(from + 5 * stride);
  const row6 = v128.load(from + 6 * stride), row7 = v128.load(from + 7 * stride);
  storeColumns(zipLow16(row0, row1), zipLow16(row2, row3), zipLow16(row4, row5), zipLow16(row6, row7), to, toStride);
  storeColumns(zipHigh16(row0, row1), zipHigh16(row2, row3), zipHigh16(row4, row5), zipHigh16(row6, row7), to + 4 * toStride, toStride);
}

/** Stores four columns as rows, given each pair of rows interleaved. */
// prettier-ignore
// @inline
function storeColumns(rows01: v128, rows23: v128, rows45: v128, rows67: v128, to: usize, stride: usize): void {
  const top01 = zipLow32(rows01, rows23), bottom01 = zipLow32(rows45, rows67);
  const top23 = zipHigh32(rows01, rows23), bottom23 = zipHigh32(rows45, rows67);
  v128.store(to, zipLow64(top01, bottom01));
  v128.store(to + stride, zipHigh64(top01, bottom01));
  v128.store(to + 2 * stride, zipLow64(top23, bottom23));
  v128.store(to + 3 * stride, zipHigh64(top23, bottom23));
}
