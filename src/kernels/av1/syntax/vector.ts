// The vector of a copy: how it is foreseen (section 7.10.2) and written (sections 5.11.26, 5.11.31 and 5.11.32).
// A copy is at least 8 samples a side, so its row and column of cells are even, and no candidate needs clamping.
import { block } from '../block';
import { acrossOf, downOf, vectorOf } from '../copy/vector';
import { extent, SUPERBLOCK } from '../frame';
import { ABOVE_RIGHT } from '../predict/edges';
import {
  LONG,
  SHORT,
  VECTOR_CLASS_CDFS,
  VECTOR_CLASSES,
  VECTOR_FLAG_CDFS,
  VECTOR_FLAGS,
  VECTOR_JOINT_CDF,
} from './cdfs';
import { Cell, cellAt } from './neighbours';
import { putSymbol } from './range-coder';

const STACK_SIZE = 8;
const VECTORS = memory.data(4 * STACK_SIZE, 16);
const WEIGHTS = memory.data(4 * STACK_SIZE, 16);
/** The longest step from the predicted vector that can be written. */
const MAX_STEP = 2 << (VECTOR_CLASSES - 1);

/** How many vectors the last prediction found around the block. */
export let neighbours = 0;

// @inline
export function neighbourVector(index: i32): i32 {
  return load<i32>(VECTORS + 4 * <usize>index);
}

// @inline
function weightAt(index: i32): usize {
  return WEIGHTS + 4 * <usize>index;
}

function add(cell: Cell, weight: i32): void {
  if (!cell.vector) return;
  let index = 0;
  while (index < neighbours && neighbourVector(index) != cell.vector) index++;
  if (index == STACK_SIZE) return;
  store<i32>(weightAt(index), weight + (index < neighbours ? load<i32>(weightAt(index)) : 0));
  store<i32>(VECTORS + 4 * <usize>index, cell.vector);
  neighbours = max(neighbours, index + 1);
}

/** Scans a row of cells that lies `back` cells above the block, or a column as far to its left. */
function scan(isRow: bool, back: i32): void {
  if (isRow ? extent.top + block.y - 4 * back < extent.tileTop : block.x - 4 * back < extent.left) return;
  const length = isRow ? block.shape.width : block.shape.height;
  const offset = back > 1 ? 4 : 0;
  for (let along = 0; along < length;) {
    const cell = isRow
      ? cellAt(block.x + offset + along, block.y - 4 * back)
      : cellAt(block.x - 4 * back, block.y + offset + along);
    const shared = max(min(length, 1 << (isRow ? <i32>cell.log2Width : <i32>cell.log2Height)), 4 + offset);
    add(cell, shared / 2);
    along += shared;
  }
}

export function predictedVector(): i32 {
  const right = block.x + block.shape.width;
  neighbours = 0;
  scan(true, 1);
  scan(false, 1);
  if (block.beyond & ABOVE_RIGHT && right < extent.right) add(cellAt(right, block.y - 1), 4);
  const adjoining = neighbours;
  add(cellAt(block.x - 1, block.y - 1), 4);
  for (let back = 3; back <= 5; back += 2) {
    scan(true, back);
    scan(false, back);
  }
  if (!neighbours)
    return extent.top > extent.tileTop ? vectorOf(0, -SUPERBLOCK) : vectorOf(-5 * SUPERBLOCK, 0);
  let best = 0;
  const candidates = adjoining > 0 ? adjoining : neighbours;
  for (let index = 1; index < candidates; index++) {
    if (load<i32>(weightAt(index)) > load<i32>(weightAt(best))) best = index;
  }
  return neighbourVector(best);
}

function putComponent(write: bool, component: usize, step: i32): f32 {
  if (!step) return 0;
  const flags = VECTOR_FLAG_CDFS + component * VECTOR_FLAGS * SHORT;
  const rest = abs(step) - 1;
  const sizeClass = 31 - clz(rest | 1);
  let bits = putSymbol(write, flags, <i32>(step < 0), 2);
  bits += putSymbol(write, VECTOR_CLASS_CDFS + component * LONG, sizeClass, VECTOR_CLASSES);
  if (!sizeClass) return bits + putSymbol(write, flags + SHORT, rest, 2);
  for (let bit = 0; bit < sizeClass; bit++)
    bits += putSymbol(write, flags + <usize>(2 + bit) * SHORT, (rest >> bit) & 1, 2);
  return bits;
}

/** A vector that is too far from the predicted one costs infinitely much. */
export function putVector(write: bool, vector: i32, predicted: i32): f32 {
  const down = downOf(vector) - downOf(predicted);
  const across = acrossOf(vector) - acrossOf(predicted);
  if (max(abs(down), abs(across)) > MAX_STEP) return Infinity;
  const joint = putSymbol(write, VECTOR_JOINT_CDF, <i32>(across != 0) + 2 * <i32>(down != 0), 4);
  return joint + putComponent(write, 0, down) + putComponent(write, 1, across);
}
