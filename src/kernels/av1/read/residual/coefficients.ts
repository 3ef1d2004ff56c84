// A transform block's coefficients (section 5.11.39), dequantised (section 7.12.3) and added to its prediction.
import { ROW } from '../../samples';
import { Shape } from '../../shapes';
import { ALL_ZERO_CDFS, ALL_ZERO_CONTEXTS, DC_SIGN_CDFS, kindOf, SHORT } from '../../syntax/cdfs';
import { AC_STEPS, DC_STEPS } from '../../tables/steps';
import { block } from '../block';
import { frame, Plane, planeOf, sampleAt } from '../frame';
import { aboveWord, leftWord, NIBBLES, spanOf } from '../neighbours';
import { middleOf, narrowed, readBit, readFlag, readLiteral, shiftOf, VALUE_SHIFT } from '../syntax/symbols';
import { BAD_LEVEL, tile } from '../tile';
import { GOLOMB, LOSSLESS, noteTool, TRANSFORM_SIZE, TRANSFORM_TYPE } from '../tools';
import { addResidual, COEFFICIENTS } from './inverse';
import { LEVELS, LIST, MAX_LEVEL, readLevels } from './levels';
import { addLossless } from './lossless';
import { matrixOf, weightAt } from './matrices';
import { BOTH_DCT, chromaTypeAt, isSpectral, readLumaType, recordLumaType, waysOf } from './types';

/** The bits of a residual's summary. It is large if its levels add up to more than 3. */
const CODED: u64 = 1;
const LARGE: u64 = 2;
const DC_NEGATIVE: u64 = 4;
const DC_POSITIVE: u64 = 8;

const MAX_GOLOMB_BITS = 20;
const LEVEL_MASK: u32 = 0xfffff;
const PRODUCT_MASK: u32 = 0xffffff;

/** What the signs' pass finds: the union of the bits of all places, and the summary. */
class Outcome {
  places: u32;
  summary: u32;
}
const outcome = changetype<Outcome>(memory.data(offsetof<Outcome>(), 4));

function readLargeLevel(): u32 {
  noteTool(GOLOMB);
  let bits = 0;
  while (!readBit()) {
    if (++bits < MAX_GOLOMB_BITS) continue;
    tile.error = BAD_LEVEL;
    return 0;
  }
  return ((1 << bits) + readLiteral(bits) + MAX_LEVEL - 1) & LEVEL_MASK;
}

// @inline
function stepOf(steps: usize, delta: i32): u32 {
  return load<u16>(steps + 2 * <usize>(128 * (frame.bitDepth - 8) + max(0, min(255, block.index + delta))));
}

/** `sign` is 0 or -1. Coefficients are 16-bit or 32-bit, as `Lane` says. */
// @inline
function setCoefficient<Lane>(place: usize, level: u32, sign: i32, step: u32, shift: i32): void {
  const largest = sizeof<Lane>() == 2 ? 0x7fff : (128 << frame.bitDepth) - 1;
  const size = min<u32>(((level * step) & PRODUCT_MASK) >> shift, largest - sign);
  store<Lane>(sizeof<Lane>() == 2 ? place : place + (place % ROW), (size ^ sign) - sign, COEFFICIENTS);
}

/** Takes the list of levels that ends at `next`, from its end. */
function readSigns<Lane>(plane: Plane, shape: Shape, next: usize, matrix: usize, dcCdf: usize): void {
  const shift = shape.scaleShift;
  let total: u32 = 0;
  let summary: u32 = 0;
  if (!load<u16>(next - 2)) {
    next -= 2;
    const isNegative = readFlag(dcCdf);
    summary = <u32>(isNegative ? DC_NEGATIVE : DC_POSITIVE);
    total = load<u8>(LEVELS, 1);
    store<u16>(LEVELS, 0);
    if (total == MAX_LEVEL) total = readLargeLevel();
    const dcStep = stepOf(DC_STEPS, plane.dcDelta);
    setCoefficient<Lane>(
      0,
      total,
      -(<i32>isNegative),
      matrix ? (dcStep * <u32>load<u8>(matrix) + 16) >> 5 : dcStep,
      shift,
    );
  }
  const step = stepOf(AC_STEPS, plane.acDelta);
  const log2Height = shape.coded.log2Height;
  let places: usize = 0;
  let window = tile.window;
  let range = tile.range;
  while (next > LIST) {
    next -= 2;
    const place = <usize>load<u16>(next);
    const middle = middleOf(range);
    const sign = (<i32>(window >> VALUE_SHIFT) - <i32>middle) >> 31;
    range = select(middle, range - middle, sign);
    const bits = shiftOf(range);
    range <<= bits;
    window = narrowed(window, middle & ~sign, bits);
    let level = <u32>load<u8>(place, LEVELS + 1);
    store<u16>(place, 0, LEVELS);
    if (level == MAX_LEVEL) {
      tile.window = window;
      tile.range = range;
      level = readLargeLevel();
      window = tile.window;
      range = tile.range;
    }
    total += level;
    places |= place;
    setCoefficient<Lane>(
      place,
      level,
      sign,
      matrix ? (step * weightAt(matrix, log2Height, place) + 16) >> 5 : step,
      shift,
    );
  }
  tile.window = window;
  tile.range = range;
  outcome.places = <u32>places;
  outcome.summary = summary | (<u32>CODED) | (<u32>(total > 3) * <u32>LARGE);
}

// @inline
function has(summaries: u64, bit: u64): i32 {
  return <i32>((summaries & (NIBBLES * bit)) != 0);
}

// @inline
function countOf(above: u64, left: u64, bit: u64): i32 {
  return <i32>(popcnt(above & (NIBBLES * bit)) + popcnt(left & (NIBBLES * bit)));
}

// @inline
function allZeroContext(index: i32, plane: Plane, shape: Shape, above: u64, left: u64): i32 {
  const isPart =
    <i32>block.log2Width - plane.shiftX > shape.log2Width ||
    <i32>block.log2Height - plane.shiftY > shape.log2Height;
  const coded = <i32>(above != 0) + <i32>(left != 0);
  if (index) return (isPart ? 10 : 7) + coded;
  return isPart ? max(2 * coded + has(above, LARGE) + has(left, LARGE), 1) : 0;
}

/** For the transform block that begins with a plane's cell. */
export function decodeTransform(index: i32, column: i32, row: i32, shape: Shape): void {
  const plane = planeOf(index);
  const aboveAt = aboveWord(index, column);
  const leftAt = leftWord(index, row);
  // Cells outside the frame keep a summary of 0.
  const aboveSpan = spanOf(column, min(shape.width >> 2, (frame.columns >> plane.shiftX) - column));
  const leftSpan = spanOf(row, min(shape.height >> 2, (frame.rows >> plane.shiftY) - row));
  const above = load<u64>(aboveAt) & aboveSpan;
  const left = load<u64>(leftAt) & leftSpan;
  store<u64>(aboveAt, load<u64>(aboveAt) ^ above);
  store<u64>(leftAt, load<u64>(leftAt) ^ left);
  const context = shape.sizeContext * ALL_ZERO_CONTEXTS + allZeroContext(index, plane, shape, above, left);
  if (readFlag(ALL_ZERO_CDFS + <usize>context * SHORT)) {
    if (block.isInter && !index) recordLumaType(column, row, shape, BOTH_DCT);
    return;
  }

  const isLossless = block.segment.isLossless != 0;
  const type = index ? chromaTypeAt(column, row, shape) : readLumaType(shape);
  if (block.isInter && !index) recordLumaType(column, row, shape, type);
  const end = readLevels(shape, kindOf(index, shape), waysOf(type));
  const balance = countOf(above, left, DC_POSITIVE) - countOf(above, left, DC_NEGATIVE);
  const dcCdf =
    DC_SIGN_CDFS + <usize>(3 * <i32>(index > 0) + <i32>(balance < 0) + 2 * <i32>(balance > 0)) * SHORT;
  const matrix =
    plane.matrices && isSpectral(type) && !isLossless ? matrixOf(plane.matrices, shape.coded) : 0;
  if (frame.bitDepth == 8 && !isLossless) readSigns<i16>(plane, shape, end, matrix, dcCdf);
  else readSigns<i32>(plane, shape, end, matrix, dcCdf);
  const summaries = NIBBLES * <u64>outcome.summary;
  store<u64>(aboveAt, load<u64>(aboveAt) | (summaries & aboveSpan));
  store<u64>(leftAt, load<u64>(leftAt) | (summaries & leftSpan));

  const to = sampleAt(plane, 4 * column, 4 * row);
  noteTool(isLossless ? LOSSLESS : TRANSFORM_SIZE + shape.number);
  noteTool(TRANSFORM_TYPE + type);
  if (isLossless) addLossless(to, plane.stride);
  else addResidual(shape, type, outcome.places, to, plane.stride);
}
