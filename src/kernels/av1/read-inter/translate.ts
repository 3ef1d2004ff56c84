// Prediction along a motion vector.
import { frame, planeOf, referenceOf } from '../read/frame';
import { noteTool, SCALED_REFERENCE } from '../read/tools';
import { Off, On } from '../variants';
import { Motion } from '../read/vectors/motion-map';
import { acrossOf, downOf } from '../read/vectors/vector';
import { isScaled } from './inter-block';
import { interpolate } from './interpolate';
import { interpolateScaled } from './scaled';
import { useSource } from './source';

/** Predicts samples of a plane from (x, y), with the first or second vector of a cell. */
export function translate(
  index: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  motion: Motion,
  list: i32,
  to: usize,
  stride: usize,
  isCompound: bool,
): void {
  const reference: i32 = list ? motion.reference1 : motion.reference0;
  const vector = list ? motion.vector1 : motion.vector0;
  const filters = (<i32>motion.verticalFilter) | ((<i32>motion.horizontalFilter) << 8);
  const left = 16 * x + ((2 * acrossOf(vector)) >> planeOf(index).shiftX);
  const top = 16 * y + ((2 * downOf(vector)) >> planeOf(index).shiftY);
  useSource(reference, index);
  if (isScaled(reference)) {
    noteTool(SCALED_REFERENCE);
    if (frame.bitDepth == 8)
      interpolateScaled<u8>(
        referenceOf(reference),
        left,
        top,
        width,
        height,
        filters,
        to,
        stride,
        isCompound,
      );
    else
      interpolateScaled<u16>(
        referenceOf(reference),
        left,
        top,
        width,
        height,
        filters,
        to,
        stride,
        isCompound,
      );
  } else if (frame.bitDepth == 8) {
    if (isCompound) interpolate<u8, On>(left, top, width, height, filters, to, stride);
    else interpolate<u8, Off>(left, top, width, height, filters, to, stride);
  } else if (isCompound) interpolate<u16, On>(left, top, width, height, filters, to, stride);
  else interpolate<u16, Off>(left, top, width, height, filters, to, stride);
}
