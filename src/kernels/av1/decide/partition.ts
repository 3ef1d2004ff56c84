// How to cut a unit into blocks. A partition is judged by sketches of its blocks, or at a higher effort by drafts:
// blocks that are decided and reconstructed as if they were to be written.
import { frame } from '../frame';
import {
  beyondQuarter,
  FOUR_ROWS,
  hasSquares,
  isAllowed,
  partsOf,
  placePart,
  SPLIT,
  TWO_COLUMNS,
  TWO_ROWS,
  WHOLE,
} from '../partitions';
import { MAX_LOG2, MIN_LOG2 } from '../shapes';
import { isSkipped, recordBlock } from '../syntax/block';
import { bitsOf } from '../syntax/costs';
import { partitionCdf } from '../syntax/partition';
import { decideBlock } from './block';
import { estimatedEmpty } from './estimate';
import { ERROR_SCALE } from './quantiser';
import { losesNoSpeck, sketchBlock } from './sketch';
import { restoreSquare, saveSquare } from './snapshot';
import { gatherTraits, repeatsOften, traits } from './traits';

/** The order in which partitions are tried. */
const TURNS = memory.data<u8>([0, 3, 1, 2, 8, 9]);
/** A block that costs less is not cut. In a photo, one of 8x8 must cost three times this. */
const LEAST_TO_CUT: f32 = 50;
/** Halves are tried only if the quarters' cost is between these shares of the whole's. */
const CLEARLY_SPLIT: f32 = 0.8;
const NEARLY_WHOLE: f32 = 1.1;
/** How many times the best cost two halves may have, for four strips in their direction to be tried. */
const WORTH_STRIPS: f32 = 1.02;
/** By `grainOf`: under the first a superblock is tried whole, and over the second a square is sketched from below. */
const CALM: f32 = 0.4;
const BUSY: f32 = 0.8;
/** Roughly what it costs to name a partition into strips. */
const STRIP_BITS: f32 = 2;

/** For each square of a unit from 8x8 up, a byte. */
const CHOSEN = memory.data(4 * 64);

// @inline
function chosenAt(x: i32, y: i32, log2: i32): usize {
  return CHOSEN + <usize>(64 * (MAX_LOG2 - log2) + 8 * ((y & 63) >> log2) + ((x & 63) >> log2));
}

// @inline
export function chosenPartition(x: i32, y: i32, log2: i32): i32 {
  return load<u8>(chosenAt(x, y, log2));
}

/** What it costs to name a partition. A sketch has that of a square in each block's own bits. */
// @inline
function partitionBits(x: i32, y: i32, log2: i32, partition: i32): f32 {
  if (frame.draft) return bitsOf(partitionCdf(x, y, log2), partition);
  return partition == WHOLE || partition == SPLIT ? 0 : STRIP_BITS;
}

/** It may stop once the cost is over `limit`. */
function costOf(x: i32, y: i32, log2: i32, beyond: i32, partition: i32, limit: f32): f32 {
  const half = 1 << (log2 - 1);
  let cost = partitionBits(x, y, log2, partition);
  for (let part = 0; part < partsOf(partition) && cost < limit; part++) {
    if (hasSquares(partition, log2)) {
      cost += choosePartition(
        x + (part & 1) * half,
        y + (part >> 1) * half,
        log2 - 1,
        beyondQuarter(beyond, part),
      );
      continue;
    }
    placePart(x, y, log2, beyond, partition, part);
    const blockCost = frame.draft ? decideBlock(limit - cost) : sketchBlock();
    if (blockCost >= limit - cost) return Infinity;
    if (frame.draft) recordBlock();
    cost += blockCost;
  }
  return cost;
}

/** Whether the block that was just tried is so cheap that no cut is worth trying. */
function isSettled(cost: f32, log2: i32): bool {
  if (cost < (log2 == MIN_LOG2 + 1 && !frame.drawn ? 3 * LEAST_TO_CUT : LEAST_TO_CUT)) return true;
  return (frame.draft ? isSkipped() && !frame.drawn : estimatedEmpty) && losesNoSpeck(cost);
}

function surveySquare(x: i32, y: i32, log2: i32): void {
  placePart(x, y, log2, 0, WHOLE, 0);
  gatherTraits();
}

/** Without loss, only blocks of 4x4 may predict chroma from luma, and a photo gains most by that. */
function needsSmallest(x: i32, y: i32, log2: i32): bool {
  if (!frame.lossless) return false;
  surveySquare(x, y, log2);
  return !repeatsOften();
}

/** The most fine detail in any patch of a square, as a multiple of the squared step. */
function grainOf(x: i32, y: i32, log2: i32): f32 {
  surveySquare(x, y, log2);
  return (traits.peakGrain * traits.weight * ERROR_SCALE) / (frame.lumaStep * frame.lumaStep);
}

/** Whether a superblock has so little fine detail that one transform, which keeps none of it, is worth trying. */
export function maySuitOneBlock(x: i32, y: i32): bool {
  return !frame.lossless && grainOf(x, y, MAX_LOG2) < CALM;
}

/** Tries the partitions that are not `WHOLE`, which costs `whole` and has just been tried, and gives the least cost. */
function tryCuts(x: i32, y: i32, log2: i32, beyond: i32, whole: f32): f32 {
  let least = whole;
  let isCurrent = true;
  let rows: f32 = Infinity;
  let columns: f32 = Infinity;
  for (let turn = 1; turn < frame.partitions; turn++) {
    const partition = <i32>load<u8>(TURNS + <usize>turn);
    if (!isAllowed(partition, log2)) continue;
    if (partition >= FOUR_ROWS && (partition == FOUR_ROWS ? rows : columns) > least * WORTH_STRIPS) continue;
    if (isCurrent && frame.draft) saveSquare(x, y, log2);
    // A partition that decides on later ones is priced a little beyond the best.
    const slack: f32 = turn + 2 >= frame.partitions ? 1 : partition == SPLIT ? NEARLY_WHOLE : WORTH_STRIPS;
    const cost = costOf(x, y, log2, beyond, partition, least * slack);
    if (partition == TWO_ROWS) rows = cost;
    if (partition == TWO_COLUMNS) columns = cost;
    isCurrent = cost < least;
    if (isCurrent) {
      least = cost;
      store<u8>(chosenAt(x, y, log2), partition);
    }
    if (partition == SPLIT && (cost > whole * NEARLY_WHOLE || cost < whole * CLEARLY_SPLIT)) break;
  }
  if (frame.draft && !isCurrent) restoreSquare(x, y, log2);
  return least;
}

/** Quarters first, for a square with much detail. It is sketched whole only if at most one of them has been cut again. */
function chooseFromBelow(x: i32, y: i32, log2: i32, beyond: i32): f32 {
  const split = costOf(x, y, log2, beyond, SPLIT, Infinity);
  const half = 1 << (log2 - 1);
  let cut = 0;
  for (let part = 0; part < 4; part++)
    cut += <i32>(chosenPartition(x + (part & 1) * half, y + (part >> 1) * half, log2 - 1) != WHOLE);
  const whole: f32 = cut > 1 ? Infinity : costOf(x, y, log2, beyond, WHOLE, Infinity);
  store<u8>(chosenAt(x, y, log2), whole <= split ? WHOLE : SPLIT);
  return min(whole, split);
}

/** Chooses the partition of a square and of those within it, and gives its cost. */
export function choosePartition(x: i32, y: i32, log2: i32, beyond: i32): f32 {
  if (log2 > MIN_LOG2 + 1 && !frame.draft && frame.partitions == 2 && grainOf(x, y, log2) > BUSY)
    return chooseFromBelow(x, y, log2, beyond);
  const first = needsSmallest(x, y, log2) ? SPLIT : WHOLE;
  const cost = costOf(x, y, log2, beyond, first, Infinity);
  store<u8>(chosenAt(x, y, log2), first);
  if (first == SPLIT || log2 <= frame.smallestLog2 || isSettled(cost, log2)) return cost;
  return tryCuts(x, y, log2, beyond, cost);
}
