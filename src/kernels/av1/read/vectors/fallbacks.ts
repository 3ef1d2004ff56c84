// What fills a stack of fewer than two candidates: the vectors of neighbours with other references, and then global
// motion (sections 7.10.2.12 and 7.10.2.13).
import { block, INTRA } from '../block';
import { frame, referenceOf } from '../frame';
import { Motion, motionAt } from './motion-map';
import { entryAt, indexOf, pairOf, push, stack } from './stack';
import { acrossOf, downOf, vectorOf } from './vector';

const WEIGHT = 2;

/**
 * For each of a compound block's references, two lists: of vectors to it, and to others. A list is a count and two
 * vectors.
 */
const LIST_BYTES: usize = 12;
const LISTS = memory.data(4 * <i32>LIST_BYTES, 16);

// @inline
function append(list: usize, vector: i32): bool {
  const count = load<u32>(list);
  if (count == 2) return false;
  store<i32>(list + 4 * count, vector, 4);
  store<u32>(list, count + 1);
  return true;
}

/** Reversed if the two references lie on different sides of this frame. */
// @inline
function turnedTo(vector: i32, from: i32, to: i32): i32 {
  const isSameSide = referenceOf(from).distance > 0 == referenceOf(to).distance > 0;
  return isSameSide ? vector : vectorOf(-acrossOf(vector), -downOf(vector));
}

function borrow(vector: i32, reference: i32): void {
  if (reference <= INTRA) return;
  if (block.reference1 <= INTRA) {
    const candidate = pairOf(turnedTo(vector, reference, block.reference0), 0);
    if (indexOf(candidate) == stack.count) push(candidate, WEIGHT);
    return;
  }
  for (let side: usize = 0; side < 2; side++) {
    const own: i32 = side ? block.reference1 : block.reference0;
    const same = LISTS + 2 * side * LIST_BYTES;
    if (reference != own || !append(same, vector))
      append(same + LIST_BYTES, turnedTo(vector, reference, own));
  }
}

// @inline
function borrowFrom(motion: Motion): void {
  borrow(motion.vector0, motion.reference0);
  borrow(motion.vector1, motion.reference1);
}

/** The first or second vector of a side's two lists together. */
function gathered(side: usize, index: u32): i32 {
  const same = LISTS + 2 * side * LIST_BYTES;
  if (index < load<u32>(same)) return load<i32>(same + 4 * index, 4);
  index -= load<u32>(same);
  if (index < load<u32>(same, LIST_BYTES)) return load<i32>(same + 4 * index, LIST_BYTES + 4);
  return side ? stack.global1 : stack.global0;
}

export function addFallbacks(): void {
  for (let list: usize = 0; list < 4; list++) store<u32>(LISTS + list * LIST_BYTES, 0);
  const length = min(
    min(min(block.width, frame.columns - block.column), min(block.height, frame.rows - block.row)),
    16,
  );
  for (let along = 0; block.hasAbove && along < length && stack.count < 2;) {
    const motion = motionAt(block.column + along, block.row - 1);
    borrowFrom(motion);
    along += motion.width;
  }
  for (let along = 0; block.hasLeft && along < length && stack.count < 2;) {
    const motion = motionAt(block.column - 1, block.row + along);
    borrowFrom(motion);
    along += motion.height;
  }
  if (block.reference1 <= INTRA) {
    for (let index = stack.count; index < 2; index++) store<i32>(entryAt(index), stack.global0);
    return;
  }
  const first = pairOf(gathered(0, 0), gathered(1, 0));
  if (indexOf(first) == stack.count) push(first, WEIGHT);
  if (stack.count < 2) push(pairOf(gathered(0, 1), gathered(1, 1)), WEIGHT);
}
