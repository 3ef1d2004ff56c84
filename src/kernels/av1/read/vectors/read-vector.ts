// A vector's difference from its prediction (sections 5.11.31 and 5.11.32).
import {
  LONG,
  SHORT,
  VECTOR_CLASS_CDFS,
  VECTOR_CLASSES,
  VECTOR_FLAG_CDFS,
  VECTOR_FLAGS,
  VECTOR_JOINT_CDF,
} from '../../syntax/cdfs';
import { frame } from '../frame';
import { EIGHTH_CDFS, FRACTION_CDFS, SMALL_EIGHTH_CDFS, SMALL_FRACTION_CDFS } from '../syntax/cdfs';
import { readFlag, readOfFour, readSymbol } from '../syntax/symbols';
import { acrossOf, downOf, vectorOf } from './vector';

function readComponent(component: usize): i32 {
  const flags = VECTOR_FLAG_CDFS + component * VECTOR_FLAGS * SHORT;
  const isNegative = readFlag(flags);
  const sizeClass = readSymbol(VECTOR_CLASS_CDFS + component * LONG, VECTOR_CLASSES);
  let whole = sizeClass ? 1 << sizeClass : <i32>readFlag(flags + SHORT);
  for (let bit = 0; bit < sizeClass; bit++) whole |= (<i32>readFlag(flags + <usize>(2 + bit) * SHORT)) << bit;
  const fractionCdf = sizeClass
    ? FRACTION_CDFS + component * SHORT
    : SMALL_FRACTION_CDFS + (2 * component + <usize>whole) * SHORT;
  const quarters = frame.hasIntegerVectors ? 3 : readOfFour(fractionCdf);
  const eighth = frame.hasEighthVectors
    ? <i32>readFlag((sizeClass ? EIGHTH_CDFS : SMALL_EIGHTH_CDFS) + component * SHORT)
    : 1;
  const size = 8 * whole + 2 * quarters + eighth + 1;
  return isNegative ? -size : size;
}

export function readVector(predicted: i32): i32 {
  const joint = readOfFour(VECTOR_JOINT_CDF);
  const down = downOf(predicted) + (joint & 2 ? readComponent(0) : 0);
  return vectorOf(acrossOf(predicted) + (joint & 1 ? readComponent(1) : 0), down);
}
