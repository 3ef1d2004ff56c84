// The sum of absolute Hadamard-transformed differences: a cheap guess at what a residual will cost.
import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '../../simd/lanes';
import { ROW, sumOfLanes } from '../samples';
import { MIN_LOG2, Shape } from '../shapes';

// @inline
function rowOf(source: usize, prediction: usize, row: usize): v128 {
  return i16x8.sub(v128.load(source + row * ROW), v128.load(prediction + row * ROW));
}

/** Half of |a + b| + |a - b|, which saves the last step of a transform. */
// @inline
function larger(a: v128, b: v128): v128 {
  return i16x8.max_s(i16x8.abs(a), i16x8.abs(b));
}

/** The steps across four columns, each of which has its upper half in one vector and its lower in another. */
// prettier-ignore
// @inline
function across(top01: v128, top23: v128, bottom01: v128, bottom23: v128): v128 {
  const topSum = i16x8.add(top01, top23), topDifference = i16x8.sub(top01, top23);
  const bottomSum = i16x8.add(bottom01, bottom23), bottomDifference = i16x8.sub(bottom01, bottom23);
  return i16x8.add(
    larger(zipLow64(topSum, bottomSum), zipHigh64(topSum, bottomSum)),
    larger(zipLow64(topDifference, bottomDifference), zipHigh64(topDifference, bottomDifference)),
  );
}

// prettier-ignore
// @inline
function satd4(source: usize, prediction: usize): v128 {
  const row0 = rowOf(source, prediction, 0), row1 = rowOf(source, prediction, 1);
  const row2 = rowOf(source, prediction, 2), row3 = rowOf(source, prediction, 3);
  const upper = zipLow16(i16x8.add(row0, row1), i16x8.sub(row0, row1));
  const lower = zipLow16(i16x8.add(row2, row3), i16x8.sub(row2, row3));
  const sums = i16x8.add(upper, lower), differences = i16x8.sub(upper, lower);
  const left = zipLow32(sums, differences), right = zipHigh32(sums, differences);
  const sum = i16x8.add(left, right), difference = i16x8.sub(left, right);
  return i32x4.extadd_pairwise_i16x8_u(larger(zipLow64(sum, difference), zipHigh64(sum, difference)));
}

// prettier-ignore
// @inline
function satd8(source: usize, prediction: usize): v128 {
  const row0 = rowOf(source, prediction, 0), row1 = rowOf(source, prediction, 1);
  const row2 = rowOf(source, prediction, 2), row3 = rowOf(source, prediction, 3);
  const a0 = i16x8.add(row0, row1), a1 = i16x8.sub(row0, row1), a2 = i16x8.add(row2, row3), a3 = i16x8.sub(row2, row3);
  const b0 = i16x8.add(a0, a2), b1 = i16x8.add(a1, a3), b2 = i16x8.sub(a0, a2), b3 = i16x8.sub(a1, a3);
  const row4 = rowOf(source, prediction, 4), row5 = rowOf(source, prediction, 5);
  const row6 = rowOf(source, prediction, 6), row7 = rowOf(source, prediction, 7);
  const a4 = i16x8.add(row4, row5), a5 = i16x8.sub(row4, row5), a6 = i16x8.add(row6, row7), a7 = i16x8.sub(row6, row7);
  const b4 = i16x8.add(a4, a6), b5 = i16x8.add(a5, a7), b6 = i16x8.sub(a4, a6), b7 = i16x8.sub(a5, a7);
  return i32x4.add(
    finishRows(i16x8.add(b0, b4), i16x8.add(b1, b5), i16x8.add(b2, b6), i16x8.add(b3, b7)),
    finishRows(i16x8.sub(b0, b4), i16x8.sub(b1, b5), i16x8.sub(b2, b6), i16x8.sub(b3, b7)),
  );
}

/** Transforms four rows of 8 along their length, and sums them. */
// prettier-ignore
// @inline
function finishRows(row0: v128, row1: v128, row2: v128, row3: v128): v128 {
  const left01 = zipLow16(row0, row1), right01 = zipHigh16(row0, row1);
  const left23 = zipLow16(row2, row3), right23 = zipHigh16(row2, row3);
  const sum01 = i16x8.add(left01, right01), difference01 = i16x8.sub(left01, right01);
  const sum23 = i16x8.add(left23, right23), difference23 = i16x8.sub(left23, right23);
  return i32x4.extadd_pairwise_i16x8_u(across(
    zipLow32(sum01, sum23), zipHigh32(sum01, sum23), zipLow32(difference01, difference23), zipHigh32(difference01, difference23),
  ));
}

/** On the scale of the transforms' coefficients, which is 8 times orthonormal. */
export function satd(source: usize, prediction: usize, shape: Shape): i32 {
  const width: usize = 2 * <usize>shape.width;
  const end = <usize>shape.height * ROW;
  let sums = i32x4.splat(0);
  if (shape.shorter == MIN_LOG2) {
    for (let row: usize = 0; row < end; row += 4 * ROW) {
      for (let at = row; at < row + width; at += 8)
        sums = i32x4.add(sums, satd4(source + at, prediction + at));
    }
    return 4 * sumOfLanes(sums);
  }
  for (let row: usize = 0; row < end; row += 8 * ROW) {
    for (let at = row; at < row + width; at += 16)
      sums = i32x4.add(sums, satd8(source + at, prediction + at));
  }
  return 2 * sumOfLanes(sums);
}
