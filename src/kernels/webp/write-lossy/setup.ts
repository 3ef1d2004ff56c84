// How the caller describes a frame.

import { acStep, chromaDcStep, lumaDcStep, y2AcStep, y2DcStep } from '../vp8-steps';
import { CHROMA, LUMA_WITH_DC, Y2, ZIGZAG } from '../vp8-tables';
import { FIXED_PROBABILITIES } from './bool-writer';
import { goToFirstMacroblock } from './canvas';
import { prepareCosts } from './costs';
import {
  CHROMA_QUANTISER,
  COARSE_PRICES,
  FINE_PRICES,
  FRAME_BYTES,
  Frame,
  LUMA_QUANTISER,
  PROBABILITIES,
  RECIPROCALS,
  ROUGH_RECIPROCALS,
  STEPS,
  THRESHOLDS,
  Y2_QUANTISER,
  segmentOf,
  tableOf,
} from './frame';
import { lumaModeCost, prepareModeCosts } from './modes';
import { COEFFICIENT_SCALE, Y2_SCALE } from './transform';

// How much an error counts by its frequency across plus down, with each of a block's weights.
// These and the boosts are fitted together with the constants of activity.ts.
const FREQUENCIES = 5;
const FINE_SHARES = memory.data<f32>([2.1, 1, 0.69, 0.54, 0.35]);
const COARSE_SHARES = memory.data<f32>([1.3, 0.42, 0.35, 0.25, 0.25]);
const CHROMA_SHARES = memory.data<f32>([1, 0.38, 0.38, 0.38, 0.38]);

/**
 * The price of a squared error in chroma's DC where nothing hides it. It does not fall with the quality, since a
 * gradient that is off by two levels of chroma shows rings of other hues. It fades from an `errorPrice` on.
 */
const TINT_PRICE: f32 = 55;
const TINT_FADES_FROM: f32 = 2.5;

/** Detail is taken to be a little stronger than it is, which makes up for what is dropped and filtered. */
const LUMA_BOOST: f32 = 1.03;
const CHROMA_BOOST: f32 = 1.08;

/** A block's last level costs too much to be worth it for less than this many steps. */
const LEAST_LAST_STEPS: f32 = 0.54;

export function vp8FrameBytes(): usize {
  return FRAME_BYTES;
}

/** `reconstruction` may be 0. See `Frame` for the rest. */
export function vp8BeginFrame(
  state: usize,
  width: i32,
  height: i32,
  flagged: bool,
  edges: usize,
  records: usize,
  reconstruction: usize,
): void {
  const frame = changetype<Frame>(state);
  if (!lumaModeCost(0)) {
    prepareCosts();
    prepareModeCosts();
  }
  memory.fill(changetype<usize>(frame), 0, FRAME_BYTES);
  for (let probability = 0; probability < 256; probability++)
    store<u8>(tableOf(frame, PROBABILITIES) + FIXED_PROBABILITIES + probability, probability);
  frame.width = width;
  frame.height = height;
  frame.flagged = flagged;
  frame.edges = edges;
  frame.records = records;
  frame.reconstruction = reconstruction;
  goToFirstMacroblock(frame);
}

/** Comes before `vp8SetSegment`. */
export function vp8SetFidelity(
  state: usize,
  errorPrice: f32,
  lumaDc: i32,
  y2Dc: i32,
  y2Ac: i32,
  chromaDc: i32,
  chromaAc: i32,
): void {
  const frame = changetype<Frame>(state);
  frame.errorPrice = errorPrice;
  frame.lumaDcDelta = lumaDc;
  frame.y2DcDelta = y2Dc;
  frame.y2AcDelta = y2Ac;
  frame.chromaDcDelta = chromaDc;
  frame.chromaAcDelta = chromaAc;
}

/** At high qualities the usual `errorPrice` keeps the hue, and more would be spent on the source's rounding. */
function tintPriceBeside(errorPrice: f32): f32 {
  return TINT_PRICE * min<f32>(TINT_FADES_FROM / errorPrice, 1);
}

function setQuantiser(quantiser: usize, kind: i32, dcStep: i32, acStep: i32, price: f32): void {
  const scale = kind === Y2 ? Y2_SCALE : COEFFICIENT_SCALE;
  for (let position = 0; position < 16; position++) {
    const place = <i32>load<u8>(ZIGZAG + position);
    const across = place & 3;
    const down = place >> 2;
    // All of Y2 is DCs, and an error in it makes a quarter of its square in theirs.
    const frequency = kind === Y2 ? 0 : min(across + down, FREQUENCIES - 1);
    const step = <f32>(position ? acStep : dcStep);
    const stepPrice = price * step * step * (kind === Y2 ? 0.25 : 1);
    const fine = load<f32>((kind === CHROMA ? CHROMA_SHARES : FINE_SHARES) + 4 * frequency);
    const tintPrice: f32 = frequency === 0 ? tintPriceBeside(price) * step * step : 0;
    const coarsePrice = kind === CHROMA ? tintPrice : stepPrice * load<f32>(COARSE_SHARES + 4 * frequency);
    const boost: f32 = frequency === 0 ? 1 : kind === CHROMA ? CHROMA_BOOST : LUMA_BOOST;
    store<f32>(quantiser + 4 * position, boost / (scale * step), RECIPROCALS);
    store<f32>(quantiser + 4 * position, stepPrice * fine, FINE_PRICES);
    store<f32>(quantiser + 4 * position, coarsePrice, COARSE_PRICES);
    store<i16>(quantiser + 2 * position, <i16>step, STEPS);
    store<i16>(quantiser + 2 * position, <i16>(LEAST_LAST_STEPS * scale * step), THRESHOLDS);
    const rough = min<f32>((COEFFICIENT_SCALE * 32768) / (scale * step), 32767);
    store<i16>(quantiser + 2 * (4 * across + down), <i16>rough, ROUGH_RECIPROCALS);
  }
}

export function vp8SetSegment(
  state: usize,
  index: i32,
  quantiser: i32,
  filterLevel: i32,
  leastWeight: f32,
): void {
  const frame = changetype<Frame>(state);
  const segment = segmentOf(frame, index);
  segment.quantiser = quantiser;
  segment.filterLevel = filterLevel;
  segment.leastWeight = leastWeight;
  const at = changetype<usize>(segment);
  const price = frame.errorPrice;
  setQuantiser(
    at + LUMA_QUANTISER,
    LUMA_WITH_DC,
    lumaDcStep(quantiser + frame.lumaDcDelta),
    acStep(quantiser),
    price,
  );
  setQuantiser(
    at + Y2_QUANTISER,
    Y2,
    y2DcStep(quantiser + frame.y2DcDelta),
    y2AcStep(quantiser + frame.y2AcDelta),
    price,
  );
  setQuantiser(
    at + CHROMA_QUANTISER,
    CHROMA,
    chromaDcStep(quantiser + frame.chromaDcDelta),
    acStep(quantiser + frame.chromaAcDelta),
    price,
  );
}

/** May change between runs of macroblocks. */
export function vp8SetSearch(
  state: usize,
  subblockTrials: i32,
  wholeTrials: i32,
  trialMargin: i32,
  modePrice: i32,
): void {
  const frame = changetype<Frame>(state);
  frame.subblockTrials = subblockTrials;
  frame.wholeTrials = wholeTrials;
  frame.trialMargin = trialMargin;
  frame.modePrice = modePrice;
}

/** Comes before each row of macroblocks. */
export function vp8SetRow(
  state: usize,
  luma: usize,
  lumaStride: usize,
  cb: usize,
  cr: usize,
  chromaStride: usize,
  visible: usize,
): void {
  const frame = changetype<Frame>(state);
  frame.luma = luma;
  frame.lumaStride = lumaStride;
  frame.cb = cb;
  frame.cr = cr;
  frame.chromaStride = chromaStride;
  frame.visible = visible;
}

export function vp8AcStep(quantiser: i32): i32 {
  return acStep(quantiser);
}
