// The stack of candidates for a block's vectors. A candidate is 64 bits: a vector for each reference, or 0 for the
// second.

const MAX_CANDIDATES = 8;

export class Stack {
  count: i32;
  /** What global motion gives. */
  global0: i32;
  global1: i32;
  /** Whether a neighbour that matched has a new vector. */
  hasNewVector: bool;
  newContext: i32;
  globalContext: i32;
  nearContext: i32;
}

export const stack = changetype<Stack>(memory.data(offsetof<Stack>(), 4));
/** Each has 16 bytes: the candidate, and its 32-bit weight. */
const ENTRIES = memory.data(16 * MAX_CANDIDATES, 16);

// @inline
export function entryAt(index: i32): usize {
  return ENTRIES + 16 * <usize>index;
}

// @inline
export function weightAt(index: i32): i32 {
  return load<i32>(entryAt(index), 8);
}

// @inline
export function pairOf(first: i32, second: i32): u64 {
  return ((<u64>first) & 0xffffffff) | ((<u64>second) << 32);
}

// @inline
export function indexOf(candidate: u64): i32 {
  let index = 0;
  while (index < stack.count && load<u64>(entryAt(index)) != candidate) index++;
  return index;
}

// @inline
export function push(candidate: u64, weight: i32): void {
  store<u64>(entryAt(stack.count), candidate);
  store<i32>(entryAt(stack.count++), weight, 8);
}

// @inline
export function addWeight(index: i32, weight: i32): void {
  store<i32>(entryAt(index), weightAt(index) + weight, 8);
}

/** Adds the weight to an equal candidate, or the candidate if there is room. */
export function offer(candidate: u64, weight: i32): void {
  const index = indexOf(candidate);
  if (index < stack.count) addWeight(index, weight);
  else if (index < MAX_CANDIDATES) push(candidate, weight);
}

/** By falling weight. Equals keep their order. */
export function sortStack(first: i32, end: i32): void {
  for (let next = first + 1; next < end; next++) {
    const entry = v128.load(entryAt(next));
    const weight = weightAt(next);
    let index = next;
    for (; index > first && weightAt(index - 1) < weight; index--)
      v128.store(entryAt(index), v128.load(entryAt(index - 1)));
    v128.store(entryAt(index), entry);
  }
}
