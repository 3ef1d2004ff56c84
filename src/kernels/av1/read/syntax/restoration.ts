// The syntax of restoration units (sections 5.11.57 and 5.11.58).
import { frame, planeOf } from '../frame';
import {
  noiseOf,
  SELF_GUIDED,
  SET,
  SWITCHABLE,
  TAPS,
  TYPE,
  UNIT_BYTES,
  unitAt,
  UNRESTORED,
  WEIGHTS,
  WIENER,
} from '../restoration-units';
import { LAST_UNITS } from '../tile';
import { noteTool, RESTORATION } from '../tools';
import { RESTORATION_TYPE_CDF, USE_SELF_GUIDED_CDF, USE_WIENER_CDF } from './cdfs';
import { readBit, readFlag, readLiteral, readOfThree, readUniform } from './symbols';

/** What a tile's first unit is coded against. */
const FIRST_UNIT = memory.data<i8>([0, 0, 3, -7, 15, 3, -7, 15, -32, 31, 0, 0, 0, 0, 0, 0], 16);
const LEAST_TAPS = memory.data<i8>([-5, -23, -17]);
const WEIGHT_VALUES = 128;

export function resetUnits(): void {
  for (let plane: usize = 0; plane < 3; plane++)
    v128.store(LAST_UNITS + plane * UNIT_BYTES, v128.load(FIRST_UNIT));
}

function readSubexponential(count: i32, bits: i32): i32 {
  let passed = 0;
  for (; count > passed + (3 << bits); bits += <i32>(passed > 1 << bits)) {
    if (!readBit()) return passed + readLiteral(bits);
    passed += 1 << bits;
  }
  return passed + readUniform(count - passed);
}

/** Replaces the byte at `at` with one of `count` values from `least`, which cost less the nearer they are to it. */
function readNear(at: usize, least: i32, count: i32, bits: i32): void {
  const old = <i32>load<i8>(at) - least;
  const isMirrored = 2 * old > count;
  const centre = isMirrored ? count - 1 - old : old;
  const code = readSubexponential(count, bits);
  const value = code > 2 * centre ? code : code & 1 ? centre - ((code + 1) >> 1) : centre + (code >> 1);
  store<i8>(at, least + (isMirrored ? count - 1 - value : value));
}

function readWiener(unit: usize, isChroma: bool): void {
  for (let index = 0; index < 6; index++) {
    const tap = index % 3;
    if (isChroma && tap == 0) store<i8>(unit + TAPS + <usize>index, 0);
    else readNear(unit + TAPS + <usize>index, load<i8>(LEAST_TAPS + <usize>tap), 16 << tap, tap + 1);
  }
}

function readSelfGuided(unit: usize): void {
  const set = readLiteral(4);
  store<u8>(unit, set, SET);
  if (noiseOf(set, 0)) readNear(unit + WEIGHTS, -96, WEIGHT_VALUES, 4);
  else store<i8>(unit, 0, WEIGHTS);
  if (noiseOf(set, 1)) readNear(unit + WEIGHTS + 1, -32, WEIGHT_VALUES, 4);
  else store<i8>(unit, min(WEIGHT_VALUES - <i32>load<i8>(unit, WEIGHTS), 95), WEIGHTS + 1);
}

function readUnit(index: i32, to: usize): void {
  const unit = LAST_UNITS + <usize>index * UNIT_BYTES;
  let type = planeOf(index).restoration;
  if (type == SWITCHABLE) type = readOfThree(RESTORATION_TYPE_CDF);
  else if (!readFlag(type == WIENER ? USE_WIENER_CDF : USE_SELF_GUIDED_CDF)) type = UNRESTORED;
  store<u8>(unit, type, TYPE);
  if (type == WIENER) readWiener(unit, index > 0);
  else if (type == SELF_GUIDED) readSelfGuided(unit);
  v128.store(to, v128.load(unit));
  noteTool(RESTORATION + type);
}

/** How many units begin before a sample. */
// @inline
function unitsBefore(position: i32, log2: i32): i32 {
  return (position + (1 << log2) - 1) >> log2;
}

/** Reads the units that begin in a superblock. */
export function readUnits(column: i32, row: i32): void {
  for (let index = 0; index < frame.planes; index++) {
    const plane = planeOf(index);
    if (plane.restoration == UNRESTORED) continue;
    const log2 = plane.unitLog2;
    const down = 4 >> plane.shiftY;
    // In eighths of an upscaled sample.
    const across = (4 >> plane.shiftX) * frame.superresDenominator;
    const bottom = min(unitsBefore((row + frame.superblock) * down, log2), plane.unitRows);
    const right = min(unitsBefore((column + frame.superblock) * across, log2 + 3), plane.unitColumns);
    for (let y = unitsBefore(row * down, log2); y < bottom; y++) {
      for (let x = unitsBefore(column * across, log2 + 3); x < right; x++)
        readUnit(index, unitAt(plane, x, y));
    }
  }
}
