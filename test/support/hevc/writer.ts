// Writes valid HEVC pictures of random syntax, for the tools that x265 does not use. It knows nothing of pixels:
// ffmpeg tells what its streams decode to.
import { random } from '../images.js';
import { ArithmeticEncoder, BitWriter, initialModel } from './bits.js';
import { TreeWriter } from './coding-tree.js';
import {
  IDR,
  pictureParameterSet,
  sequenceParameterSet,
  sliceSegment,
  videoParameterSet,
} from './headers.js';

/** Sizes of blocks are logarithms. Tools that are not listed here are off unless they are set. */
const DEFAULTS = {
  ...{ seed: 1, width: 168, height: 104, chroma: 1, depth: 8, type: IDR, sliceType: 2, ppsId: 0 },
  ...{ ctb: 5, minCb: 3, minTb: 2, transformDepth: 2, sao: true, saoShift: 0, strongSmoothing: true },
  ...{ qp: 30, maxQpDelta: 25, maxLevel: 4 },
  // The chances that a block has coefficients, and that a CTB starts a slice or a dependent segment.
  ...{ coded: 0.4, slices: 0, segments: 0 },
};

function diceOf(seed) {
  const next = random(Math.imul(seed, 0x9e3779b1) >>> 0);
  const upTo = (most) => Math.floor(next() * (most + 1));
  return { next, upTo, chance: (share) => next() < share, between: (low, high) => low + upTo(high - low) };
}

/** The CTBs in the order of coding. `u` and `v` are a CTB's place in its tile. */
function tileScan(s) {
  const [across, down] = [s.width, s.height].map((side) => Math.ceil(side / 2 ** s.ctb));
  const { columns = [across], rows = [down] } = s.tiles ?? {};
  const before = (sizes, index) => sizes.slice(0, index).reduce((sum, size) => sum + size, 0);
  return rows.flatMap((height, row) =>
    columns.flatMap((width, column) =>
      Array.from({ length: width * height }, (_, at) => {
        const [u, v] = [at % width, Math.floor(at / width)];
        const [x, y] = [before(columns, column) + u, before(rows, row) + v];
        return { x, y, u, v, address: y * across + x, tile: row * columns.length + column };
      }),
    ),
  );
}

/** Marks the CTBs that start a slice or a segment, within the rules of 6.3.1 and of wavefronts. */
function partition(s, dice, ctbs) {
  const mustEnd = (start, ctb) =>
    (ctb.tile !== start.tile && start.u + start.v > 0) || (s.wavefronts && ctb.u === 0 && start.u > 0);
  const mayEnd = (start, ctb) => ctb.tile === start.tile || ctb.u + ctb.v === 0;
  let [slice, segment] = [ctbs[0], ctbs[0]];
  for (const ctb of ctbs) {
    ctb.startsSlice = ctb === slice || mustEnd(slice, ctb) || (mayEnd(slice, ctb) && dice.chance(s.slices));
    ctb.startsSegment =
      ctb.startsSlice || mustEnd(segment, ctb) || (mayEnd(segment, ctb) && dice.chance(s.segments));
    if (ctb.startsSlice) slice = ctb;
    if (ctb.startsSegment) segment = ctb;
  }
}

function pickSlice(s, dice) {
  const disabled = dice.chance(0.3);
  const offsets = disabled ? [] : [dice.between(-3, 6), dice.between(-3, 6)];
  return {
    qp: s.qp + dice.between(-3, 3),
    chromaOffsets: [dice.between(-5, 5), dice.between(-5, 5)],
    saoLuma: s.sao && (!s.slices || dice.chance(0.8)),
    saoChroma: s.sao && s.chroma > 0 && (!s.slices || dice.chance(0.8)),
    deblocking: s.sliceDeblocking ? { disabled, offsets } : undefined,
    filterAcross: s.filterAcrossSlices ?? dice.chance(0.5),
  };
}

function writeSegments(s, dice, ctbs) {
  const tree = new TreeWriter(s, dice);
  const coder = (tree.coder = new ArithmeticEncoder());
  const startsSubset = ({ u, v }) => u === 0 && (v === 0 || s.wavefronts);
  const segments = [];
  let wavefrontModel;
  for (const [index, ctb] of ctbs.entries()) {
    const [x, y] = [ctb.x << s.ctb, ctb.y << s.ctb];
    if (ctb.startsSlice) tree.slice = pickSlice(s, dice);
    if (ctb.startsSegment)
      segments.push({ slice: tree.slice, dependent: !ctb.startsSlice, address: ctb.address, subsets: [] });
    if (ctb.startsSlice || ctb.u + ctb.v === 0) tree.blocks.clear();
    if (ctb.startsSlice || startsSubset(ctb))
      coder.model = tree.blockAt(x + 2 ** s.ctb, y - 1) ? wavefrontModel : initialModel(tree.slice.qp);
    tree.sao(x, y);
    tree.quadtree(x, y, s.ctb);
    if (ctb.u === 1) wavefrontModel = structuredClone(coder.model);
    const next = ctbs[index + 1];
    if (coder.terminate(!next || next.startsSegment) || (startsSubset(next) && coder.terminate(true))) {
      segments.at(-1).subsets.push(coder.out.escaped());
      coder.out = new BitWriter();
    }
  }
  return segments;
}

/** The NAL units of a picture. `tiles` has the sizes of its `columns` and `rows`, in CTBs. */
export function writeStream(settings = {}) {
  const s = { ...DEFAULTS, ...settings };
  s.chromaDepth ??= s.depth;
  s.maxTb ??= Math.min(s.ctb, 5);
  const dice = diceOf(s.seed);
  const ctbs = tileScan(s);
  partition(s, dice, ctbs);
  const sets = [videoParameterSet(), sequenceParameterSet(s, dice), pictureParameterSet(s, dice)];
  return [...sets, ...writeSegments(s, dice, ctbs).map((segment) => sliceSegment(s, segment, ctbs.length))];
}
