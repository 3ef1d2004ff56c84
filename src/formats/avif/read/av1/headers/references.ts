// Which earlier frames a frame refers to (sections 5.9.2, 5.9.22 and 7.8).
import type { HeaderBits } from './bits.js';
import { distanceBetween, type SequenceHeader } from './sequence.js';

export const SLOTS = 8;

/** The places in a frame's list of references. In blocks they are numbered from 1. */
export const Reference = {
  last: 0,
  last2: 1,
  last3: 2,
  golden: 3,
  backward: 4,
  alternate2: 5,
  alternate: 6,
} as const;
export const REFERENCES = 7;

/** Fills the list from two slots and the distances to the frames in all of them. */
function inferSlots(last: number, golden: number, distances: readonly number[]): number[] {
  const inOrder = distances.map((_, slot) => slot).sort((a, b) => distances[a] - distances[b]);
  const unused = inOrder.filter((slot) => slot !== last && slot !== golden);
  const earlier = unused.filter((slot) => distances[slot] < 0);
  const later = unused.slice(earlier.length);
  const alternate = later.pop();
  const known = [last, undefined, undefined, golden, later.at(0), later.at(1), alternate];
  return known.map((slot) => slot ?? earlier.pop() ?? inOrder[0]);
}

/** Gives the slot of each reference. `distances` are from this frame to those in the slots. */
export function readReferenceSlots(
  bits: HeaderBits,
  sequence: SequenceHeader,
  distances: readonly number[],
): number[] {
  const inferred =
    sequence.inter.orderHintBits > 0 && bits.flag()
      ? inferSlots(bits.take(3), bits.take(3), distances)
      : undefined;
  return bits.list(REFERENCES, (index) => {
    const slot = inferred ? inferred[index] : bits.take(3);
    bits.skip(sequence.frameIdDeltaBits);
    return slot;
  });
}

/**
 * The two references of skip mode: the nearest on each side, or else the two nearest before. Undefined if there
 * are none such.
 */
export function skipModePairOf(
  sequence: SequenceHeader,
  orderHint: number,
  hints: readonly number[],
): number[] | undefined {
  const nearest = (from: number, direction: number): number | undefined => {
    let best: number | undefined;
    for (const [index, hint] of hints.entries()) {
      if (direction * distanceBetween(sequence, from, hint) <= 0) continue;
      if (best === undefined || direction * distanceBetween(sequence, hints[best], hint) < 0) best = index;
    }
    return best;
  };
  const first = nearest(orderHint, -1);
  if (first === undefined) return undefined;
  const second = nearest(orderHint, 1) ?? nearest(hints[first], -1);
  return second === undefined ? undefined : [Math.min(first, second), Math.max(first, second)];
}
