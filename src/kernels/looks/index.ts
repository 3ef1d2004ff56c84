// Sums over a picture's tiles, from which the engine foresees how it takes to lossy coding.
import { fineVariance, flatShare, HALF, halveTile, meanOf, meanSquareOf, plainQuarters, SIDE } from './tile';

export { looksGatherTile } from './tile';

/** Variances, in squared levels, at which detail is faint and at which it is strong. */
const FAINT: f64 = 16;
const STRONG: f64 = 128;
/** The level at which a tile counts as half dark. */
const DARK: f64 = 32;
/** A ground is plain if it strays from a flat colour or a gradient by a variance under this. */
const PLAIN: f64 = 0.8;
/** An error in Cr shows this many times more than one in Cb. */
const CR_WEIGHT: f64 = 2;
/**
 * A tile is drawn if it has this much variance between neighbours, which is also this share of all its variance, and
 * yet this share of its samples are within a few levels of their neighbours.
 */
const DRAWN_FINE: f64 = 40;
const DRAWN_FINE_SHARE: f64 = 0.08;
const DRAWN_FLAT_SHARE: f64 = 0.3;
const FLAT_TOLERANCE = 3;

/** The terms of the engine's `Measures`. */
class Terms {
  tiles: f64;
  grain: f64;
  darkGrain: f64;
  sharpness: f64;
  busyness: f64;
  colourEdges: f64;
}

/** Over the tiles that are not plain all over. */
class Marks {
  tiles: f64;
  squaredHalvingErrors: f64;
  drawn: f64;
}

const HALVED = memory.data(64, 16);

function addTerms(sums: usize, level: f64, all: f64, fine: f64, colour: f64): void {
  const terms = changetype<Terms>(sums);
  const faint = fine / (all + FAINT) - fine / (all + STRONG);
  terms.tiles++;
  terms.grain += faint;
  terms.darkGrain += (faint * DARK) / (level + DARK);
  terms.sharpness += fine / (all + STRONG);
  terms.busyness += all / (all + STRONG);
  terms.colourEdges += colour / (colour + STRONG);
}

/** The fine variance of a plane of chroma at half size. */
function colourEdgesIn(tile: usize, stride: usize, isHalved: bool): f64 {
  if (isHalved) return fineVariance(tile, stride, HALF);
  halveTile(tile, stride, HALVED);
  return fineVariance(HALVED, HALF, HALF);
}

/**
 * Adds a tile to `sums`: the `Terms` of all tiles, those of the subject, and the `Marks`. A tile on the subject's
 * outline says little of what is inside it, and is left out of that. `cb` is 0 for grey.
 */
// prettier-ignore
export function looksAddTile(luma: usize, stride: usize, cb: usize, cr: usize, chromaStride: usize, isHalved: bool, sums: usize): void {
  const level = meanOf(luma, stride);
  const all = meanSquareOf(luma, stride) - level * level;
  const fine = fineVariance(luma, stride, SIDE);
  const colour: f64 = cb ? colourEdgesIn(cb, chromaStride, isHalved) + colourEdgesIn(cr, chromaStride, isHalved) : 0;
  const halvingError: f64 = cb && !isHalved ? fineVariance(cb, chromaStride, SIDE) + CR_WEIGHT * fineVariance(cr, chromaStride, SIDE) : 0;
  const plain = plainQuarters(luma, stride, PLAIN);
  addTerms(sums, level, all, fine, colour);
  if (!plain) addTerms(sums + offsetof<Terms>(), level, all, fine, colour);
  if (plain == 4 && halvingError < PLAIN) return;

  const marks = changetype<Marks>(sums + 2 * offsetof<Terms>());
  const isSharp = fine + halvingError > max(DRAWN_FINE, DRAWN_FINE_SHARE * all);
  marks.tiles++;
  marks.squaredHalvingErrors += halvingError * halvingError;
  if (isSharp && flatShare(luma, stride, FLAT_TOLERANCE) > DRAWN_FLAT_SHARE) marks.drawn++;
}
