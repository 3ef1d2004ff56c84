// Finds a palette for a luma block of text, line art or alpha. Each value starts as a colour of its own, and
// neighbouring colours are merged for as long as that saves more bits than its error is worth.
import { block } from '../block';
import { frame } from '../frame';
import { ROW } from '../samples';
import { MAX_COLOURS } from '../syntax/cdfs';
import {
  gatherKnownColours,
  INDEX_ROW,
  indexBits,
  indicesOf,
  knownColour,
  paletteOf,
  putColours,
} from '../syntax/palette';
import { ERROR_SCALE, quantiserOf } from './quantiser';
import { targetOf } from './trials';

/** A block with more values than this is no drawing. */
const MAX_VALUES = 64;
/** Roughly, for a colour and for each sample of the rarer of two. */
const COLOUR_BITS: f32 = 6;
const RARE_INDEX_BITS: f32 = 2;
/** A palette's errors lie on edges and do not ring, so in text they show less than a transform's. */
const DRAWN_ERROR_SHARE: f32 = 0.42;

/** Of the last palette: what its colours and indices cost. */
export let paletteBits: f32 = 0;

/** A run of values that share a colour. */
class Cluster {
  count: f32;
  colour: f32;
  /** The highest of them. */
  last: i32;
  /** Of merging with the next. */
  cost: f32;
}

const CLUSTER_BYTES = offsetof<Cluster>();
const CLUSTERS = memory.data((MAX_VALUES + 1) * 16, 16);
/** For each value, 16 bits: how often it occurs, and later its index and, in the high byte, its colour. */
const VALUES = memory.data(512, 16);

// @inline
function clusterAt(index: i32): Cluster {
  return changetype<Cluster>(CLUSTERS + <usize>index * CLUSTER_BYTES);
}

/** Makes a cluster of each value in the block. Gives how many, or 0 if there are too many. */
function gatherValues(): i32 {
  memory.fill(VALUES, 0, 512);
  const source = targetOf(0).source;
  const width: usize = 2 * <usize>block.shape.width;
  for (let row = source; row < source + <usize>block.shape.height * ROW; row += ROW) {
    for (let at = row; at < row + width; at += 2) {
      const counter = VALUES + 2 * <usize>load<u16>(at);
      store<u16>(counter, load<u16>(counter) + 1);
    }
  }
  let count = 0;
  for (let first = 0; first < 256; first += 8) {
    let present = i16x8.bitmask(i16x8.gt_s(v128.load(VALUES + 2 * <usize>first), i16x8.splat(0)));
    for (; present; present &= present - 1) {
      if (count == MAX_VALUES) return 0;
      const cluster = clusterAt(count++);
      cluster.last = first + ctz(present);
      cluster.colour = <f32>cluster.last;
      cluster.count = <f32>load<u16>(VALUES + 2 * <usize>cluster.last);
    }
  }
  return count;
}

/** In alpha, 0 and 255 do not move. */
// @inline
function mergedColour(low: Cluster, high: Cluster): f32 {
  if (frame.alpha && low.colour == 0) return 0;
  if (frame.alpha && high.colour == 255) return 255;
  return (low.count * low.colour + high.count * high.colour) / (low.count + high.count);
}

function priceMerge(index: i32, errorCost: f32): void {
  const low = clusterAt(index);
  const high = clusterAt(index + 1);
  const rise = mergedColour(low, high) - low.colour;
  const fall = high.colour - mergedColour(low, high);
  const saved = COLOUR_BITS + RARE_INDEX_BITS * min(low.count, high.count);
  low.cost = errorCost * (low.count * rise * rise + high.count * fall * fall) - saved;
}

function mergeClusters(count: i32, errorCost: f32): i32 {
  for (let index = 0; index < count - 1; index++) priceMerge(index, errorCost);
  for (; count > 2; count--) {
    let cheapest = 0;
    for (let index = 1; index < count - 1; index++) {
      if (clusterAt(index).cost < clusterAt(cheapest).cost) cheapest = index;
    }
    const low = clusterAt(cheapest);
    const high = clusterAt(cheapest + 1);
    if (low.cost > 0 && count <= MAX_COLOURS) break;
    low.colour = mergedColour(low, high);
    low.count += high.count;
    low.last = high.last;
    for (let index = cheapest + 1; index < count - 1; index++)
      v128.store(changetype<usize>(clusterAt(index)), v128.load(changetype<usize>(clusterAt(index + 1))));
    if (cheapest > 0) priceMerge(cheapest - 1, errorCost);
    if (cheapest < count - 2) priceMerge(cheapest, errorCost);
  }
  return count;
}

/** A cluster's colour, or a neighbour's if the bits that this saves are worth the error. It is above `below`. */
function colourFor(cluster: Cluster, known: i32, below: i32, errorCost: f32): i32 {
  let colour = <i32>nearest(cluster.colour);
  let least = COLOUR_BITS;
  // In alpha, 0 and 255 do not move.
  if (frame.alpha && colour % 255 == 0) return colour;
  for (let index = 0; index < known; index++) {
    const away = <f32>knownColour(index) - cluster.colour;
    const cost = errorCost * cluster.count * away * away;
    if (cost >= least || knownColour(index) <= below || knownColour(index) > cluster.last) continue;
    least = cost;
    colour = knownColour(index);
  }
  return colour;
}

/** Sets the palette and its indices from the clusters, predicts with them, and gives the squared error. */
function applyClusters(count: i32, errorCost: f32, prediction: usize): i32 {
  const palette = paletteOf(0);
  const known = gatherKnownColours(0);
  palette.size = count;
  palette.colours = 0;
  for (let index = 0, value = 0, colour = -1; index < count; index++) {
    colour = colourFor(clusterAt(index), known, colour, errorCost);
    store<u8>(changetype<usize>(palette) + <usize>index, colour);
    for (; value <= clusterAt(index).last; value++)
      store<u16>(VALUES + 2 * <usize>value, index | (colour << 8));
  }
  const source = targetOf(0).source;
  const width = <usize>block.shape.width;
  let squares = 0;
  for (let row: usize = 0; row < <usize>block.shape.height; row++) {
    for (let column: usize = 0; column < width; column++) {
      const value = <i32>load<u16>(source + row * ROW + 2 * column);
      const entry = <i32>load<u16>(VALUES + 2 * <usize>value);
      store<u8>(indicesOf(0) + row * INDEX_ROW + column, entry);
      store<u16>(prediction + row * ROW + 2 * column, entry >> 8);
      squares += (value - (entry >> 8)) * (value - (entry >> 8));
    }
  }
  return squares;
}

/** Predicts the block's luma by a palette. Gives the cost with no residual, which is exact only below `limit`. */
export function fitPalette(prediction: usize, limit: f32): f32 {
  if (limit < COLOUR_BITS) return f32.MAX_VALUE;
  const values = gatherValues();
  if (values < 2) return f32.MAX_VALUE;
  const errorCost = quantiserOf(0).errorCost * ERROR_SCALE * (frame.drawn ? DRAWN_ERROR_SHARE : 1);
  const error = errorCost * <f32>applyClusters(mergeClusters(values, errorCost), errorCost, prediction);
  const colourBits = putColours(false, 0);
  paletteBits = colourBits + indexBits(0, limit - colourBits - error);
  return error + paletteBits;
}
