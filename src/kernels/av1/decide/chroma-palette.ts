// Finds a palette for the chroma of a block, where it is not halved. A sample joins the first colour that is
// near enough, or founds a new one, and what counts as near is widened until the colours are few enough.
import { block } from '../block';
import { ROW } from '../samples';
import { MAX_COLOURS } from '../syntax/cdfs';
import { INDEX_ROW, indexBits, indicesOf, paletteOf, putColours } from '../syntax/palette';
import { ERROR_SCALE, quantiserOf } from './quantiser';
import { targetOf, trialPrediction } from './trials';

class Cluster {
  /** Of its first sample, and then of its mean. */
  cb: i32;
  cr: i32;
  cbSum: i32;
  crSum: i32;
  count: i32;
}

const CLUSTERS = memory.data(MAX_COLOURS * offsetof<Cluster>(), 16);
/** At first, a sample is near a colour if its error is worth no more than this. */
const REACH_BITS: f32 = 4;
const WIDENINGS = 3;

/** Of the last palette: what its colours and indices cost. */
export let chromaPaletteBits: f32 = 0;

// @inline
function clusterAt(index: i32): Cluster {
  return changetype<Cluster>(CLUSTERS + <usize>index * offsetof<Cluster>());
}

// @inline
function distance(cb: i32, cr: i32, otherCb: i32, otherCr: i32): i32 {
  return (cb - otherCb) * (cb - otherCb) + (cr - otherCr) * (cr - otherCr);
}

/** Gives how many clusters there are, or 0 if too many. `reach` is a squared distance. */
function gatherClusters(reach: i32): i32 {
  let count = 0;
  for (let row: usize = 0; row < <usize>block.shape.height * ROW; row += ROW) {
    for (let at = row; at < row + 2 * <usize>block.shape.width; at += 2) {
      const cb = <i32>load<u16>(targetOf(1).source + at);
      const cr = <i32>load<u16>(targetOf(2).source + at);
      let index = 0;
      while (index < count && distance(cb, cr, clusterAt(index).cb, clusterAt(index).cr) > reach) index++;
      if (index == MAX_COLOURS) return 0;
      const cluster = clusterAt(index);
      if (index == count) {
        count++;
        cluster.cb = cb;
        cluster.cr = cr;
        cluster.cbSum = cluster.crSum = cluster.count = 0;
      }
      cluster.cbSum += cb;
      cluster.crSum += cr;
      cluster.count++;
    }
  }
  return count;
}

/** Sets the palette to the clusters' means, by rising Cb. */
function setColours(count: i32): void {
  const palette = paletteOf(1);
  for (let index = 0; index < count; index++) {
    const cluster = clusterAt(index);
    cluster.cb = (cluster.cbSum + cluster.count / 2) / cluster.count;
    cluster.cr = (cluster.crSum + cluster.count / 2) / cluster.count;
  }
  palette.size = count;
  palette.colours = palette.crColours = 0;
  for (let index = 0; index < count; index++) {
    const cb = clusterAt(index).cb;
    let rank: u64 = 0;
    for (let other = 0; other < count; other++)
      rank += <u64>(clusterAt(other).cb < cb || (clusterAt(other).cb == cb && other < index));
    palette.colours |= (<u64>cb) << (8 * rank);
    palette.crColours |= (<u64>clusterAt(index).cr) << (8 * rank);
  }
}

/** Gives each sample its nearest colour, predicts both planes' trials with that, and gives the squared error. */
function applyColours(): i32 {
  const colours = changetype<usize>(paletteOf(1));
  let squares = 0;
  for (let row: usize = 0; row < <usize>block.shape.height; row++) {
    for (let column: usize = 0; column < <usize>block.shape.width; column++) {
      const at = row * ROW + 2 * column;
      const cb = <i32>load<u16>(targetOf(1).source + at);
      const cr = <i32>load<u16>(targetOf(2).source + at);
      let best: usize = 0;
      let least = i32.MAX_VALUE;
      for (let index: usize = 0; index < <usize>paletteOf(1).size; index++) {
        const away = distance(cb, cr, load<u8>(colours + index), load<u8>(colours + index, 8));
        best = select(index, best, away < least);
        least = min(least, away);
      }
      store<u8>(indicesOf(1) + row * INDEX_ROW + column, best);
      store<u16>(trialPrediction(1) + at, load<u8>(colours + best));
      store<u16>(trialPrediction(2) + at, load<u8>(colours + best, 8));
      squares += least;
    }
  }
  return squares;
}

/** Predicts both planes' trials by a palette. Gives the cost with no residual, which is exact only below `limit`. */
export function fitChromaPalette(limit: f32): f32 {
  const errorCost = ((quantiserOf(1).errorCost + quantiserOf(2).errorCost) / 2) * ERROR_SCALE;
  let reach = <i32>(REACH_BITS / errorCost);
  let count = gatherClusters(reach);
  for (let turn = 0; !count && reach && turn < WIDENINGS; turn++) count = gatherClusters((reach *= 2));
  if (count < 2) return f32.MAX_VALUE;
  setColours(count);
  const colourBits = putColours(false, 1);
  if (colourBits >= limit) return f32.MAX_VALUE;
  const error = errorCost * <f32>applyColours();
  chromaPaletteBits = colourBits + indexBits(1, limit - colourBits - error);
  return error + chromaPaletteBits;
}
