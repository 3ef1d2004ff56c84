// Which frames a block refers to (section 5.11.25), with the contexts for that (section 8.3.2).
import { SHORT } from '../syntax/cdfs';
import { block, INTRA, Neighbour, NO_REFERENCE, shorterLog2 } from '../read/block';
import { ABSENT, frame } from '../read/frame';
import {
  BACKWARD_REFERENCE_CDFS,
  FORWARD_REFERENCE_CDFS,
  IS_BIDIRECTIONAL_CDFS,
  IS_COMPOUND_CDFS,
  ONE_WAY_PAIR_CDFS,
  SINGLE_REFERENCE_CDFS,
} from '../read/syntax/cdfs';
import { readFlag } from '../read/syntax/symbols';
import { noteTool, ONE_WAY_PAIR } from '../read/tools';

const LAST = 1;
const LAST2 = 2;
const LAST3 = 3;
const GOLDEN = 4;
const BACKWARD = 5;
const ALTERNATE2 = 6;
export const ALTERNATE = 7;

// @inline
export function isCompound(neighbour: Neighbour): bool {
  return neighbour.reference1 > INTRA;
}

// @inline
function isBackward(reference: i32): bool {
  return reference >= BACKWARD;
}

/** A nibble for each reference, of how often the neighbour has it. */
// @inline
function usesOf(neighbour: Neighbour): u32 {
  const first: i32 = neighbour.reference0;
  const second = max<i32>(neighbour.reference1, INTRA);
  return (1 << (4 * first)) + (1 << (4 * second));
}

// @inline
function countIn(uses: u32, first: i32, last: i32): u32 {
  return (((uses >> (4 * first)) << (28 - 4 * (last - first))) * 0x11111111) >> 28;
}

/**
 * Chooses the references from `middle` to `last` over those from `first`. The context is which of them the neighbours
 * use more, and each context has `count` distributions.
 */
// @inline
function readChoice(cdfs: usize, count: usize, index: usize, first: i32, middle: i32, last: i32): bool {
  const uses = usesOf(block.above) + usesOf(block.left);
  const earlier = countIn(uses, first, middle - 1);
  const later = countIn(uses, middle, last);
  return readFlag(cdfs + ((<usize>(earlier >= later) + <usize>(earlier > later)) * count + index) * SHORT);
}

function readForward(cdfs: usize, count: usize): i32 {
  if (readChoice(cdfs, count, 0, LAST, LAST3, GOLDEN))
    return LAST3 + <i32>readChoice(cdfs, count, 2, LAST3, GOLDEN, GOLDEN);
  return LAST + <i32>readChoice(cdfs, count, 1, LAST, LAST2, LAST2);
}

function readBackward(cdfs: usize, count: usize, second: usize): i32 {
  if (readChoice(cdfs, count, 0, BACKWARD, ALTERNATE, ALTERNATE)) return ALTERNATE;
  return BACKWARD + <i32>readChoice(cdfs, count, second, BACKWARD, ALTERNATE2, ALTERNATE2);
}

function compoundContext(): i32 {
  const above = block.above;
  const left = block.left;
  if (!block.hasAbove || !block.hasLeft) {
    const only = block.hasAbove ? above : left;
    return !block.hasAbove && !block.hasLeft ? 1 : isCompound(only) ? 3 : <i32>isBackward(only.reference0);
  }
  if (isCompound(above) == isCompound(left))
    return isCompound(above) ? 4 : <i32>(isBackward(above.reference0) != isBackward(left.reference0));
  const single = isCompound(above) ? left : above;
  return 2 + <i32>(isBackward(single.reference0) || !single.isInter);
}

// @inline
function isOneWay(neighbour: Neighbour): bool {
  return isCompound(neighbour) && isBackward(neighbour.reference0) == isBackward(neighbour.reference1);
}

function directionContext(): i32 {
  const above = block.above;
  const left = block.left;
  const compounds = <i32>isCompound(above) + <i32>isCompound(left);
  const oneWays = <i32>isOneWay(above) + <i32>isOneWay(left);
  if (!above.isInter || !left.isInter)
    return !compounds ? 2 : block.hasAbove && block.hasLeft ? 1 + 2 * oneWays : 4 * oneWays;
  const isAlike = <i32>(isBackward(above.reference0) == isBackward(left.reference0));
  if (compounds == 0) return 1 + 2 * isAlike;
  if (compounds == 1) return oneWays ? 3 + isAlike : 1;
  return oneWays < 2
    ? 2 * oneWays
    : 3 + <i32>((above.reference0 == BACKWARD) == (left.reference0 == BACKWARD));
}

// @inline
function setReferences(first: i32, second: i32): void {
  block.reference0 = <i8>first;
  block.reference1 = <i8>second;
}

function readOneWayPair(): void {
  noteTool(ONE_WAY_PAIR);
  if (readChoice(ONE_WAY_PAIR_CDFS, 3, 0, LAST, BACKWARD, ALTERNATE)) setReferences(BACKWARD, ALTERNATE);
  else if (!readChoice(ONE_WAY_PAIR_CDFS, 3, 1, LAST2, LAST3, GOLDEN)) setReferences(LAST, LAST2);
  else setReferences(LAST, LAST3 + <i32>readChoice(ONE_WAY_PAIR_CDFS, 3, 2, LAST3, GOLDEN, GOLDEN));
}

export function readReferences(): void {
  const segment = block.segment;
  if (block.hasSkipMode) setReferences(frame.skipReference0, frame.skipReference1);
  else if (segment.reference != ABSENT) setReferences(segment.reference, NO_REFERENCE);
  else if (segment.isSkipped || segment.hasGlobalMotion) setReferences(LAST, NO_REFERENCE);
  else if (
    frame.hasCompound &&
    shorterLog2() > 2 &&
    readFlag(IS_COMPOUND_CDFS + <usize>compoundContext() * SHORT)
  ) {
    if (!readFlag(IS_BIDIRECTIONAL_CDFS + <usize>directionContext() * SHORT)) return readOneWayPair();
    const forward = readForward(FORWARD_REFERENCE_CDFS, 3);
    setReferences(forward, readBackward(BACKWARD_REFERENCE_CDFS, 2, 1));
  } else if (readChoice(SINGLE_REFERENCE_CDFS, 6, 0, LAST, BACKWARD, ALTERNATE))
    setReferences(readBackward(SINGLE_REFERENCE_CDFS + SHORT, 6, 4), NO_REFERENCE);
  else setReferences(readForward(SINGLE_REFERENCE_CDFS + 2 * SHORT, 6), NO_REFERENCE);
}
