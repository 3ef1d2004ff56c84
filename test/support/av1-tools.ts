// Tells which of AV1's coding tools a stream uses.
import { StreamDecoder } from '../../src/formats/avif/read/av1/decoder.js';
import { Geometry } from '../../src/formats/avif/read/av1/geometry.js';
import { av1Codec } from '../../src/formats/avif/read/av1/index.js';
import { decodeAv1 } from './av1-decoding.js';

const named = (kind, names) => names.map((name) => name && `${kind} ${name}`);
const words = (text) => text.split(' ');
const range = (count, name) => Array.from({ length: count }, (_, index) => name(index));

const ANGLES = [45, 67, 90, 113, 135, 157, 180, 203].flatMap((angle) =>
  range(7, (step) => `at ${angle + 3 * (step - 3)} degrees`),
);
const PREDICTORS = [...ANGLES, 'DC', 'smooth', 'smooth down', 'smooth across', 'Paeth'];
const BASES = words('identity DCT ADST flipped-ADST');
const transformSize = (number) => {
  const [across, down] = [number % 5, Math.floor(number / 5)];
  return Math.abs(across - down) <= 2 && `${4 << across}x${4 << down}`;
};

/** In the order of src/kernels/av1/read/tools.ts. A number that stands for nothing has no name. */
const BLOCK_TOOLS = [
  ...named(
    'partition',
    words(
      'none horizontal vertical split split-top split-bottom split-left split-right four-rows four-columns',
    ),
  ),
  ...named(
    'block',
    words('4x4 4x8 8x4 8x8 8x16 16x8 16x16 16x32 32x16 32x32 32x64 64x32 64x64 64x128 128x64 128x128'),
  ),
  ...named('block', words('4x16 16x4 8x32 32x8 16x64 64x16')),
  ...named('luma', [...PREDICTORS, false, 'palette', 'copy', ...range(5, (mode) => `recursive ${mode}`)]),
  ...named('chroma', [...PREDICTORS, 'from luma', 'palette']),
  ...named('transform', range(25, transformSize)),
  ...named(
    'transform',
    range(16, (type) => `${BASES[type & 3]} by ${BASES[type >> 2]}`),
  ),
  ...named('restoration', words('none Wiener self-guided')),
  ...named(
    'vector',
    words(
      'nearest near global new nearest-nearest near-near nearest-new new-nearest near-new new-near global-global new-new',
    ),
  ),
  ...named('motion', words('simple overlapped local-warp')),
  ...named('blend', words('single average distance difference wedge intra-ramp intra-wedge')),
  ...named('interpolation', words('regular smooth sharp bilinear')),
  ...named('reference', words('last last2 last3 golden backward alternate2 alternate')),
  ...[
    'lossless',
    'Golomb code',
    'transform tree',
    'delta q',
    'delta lf',
    'predicted segment',
    'skip mode',
    'one-way pair',
  ],
  ...['dual filter', 'temporal vector', 'global warp', 'scaled reference', 'shared chroma'],
];

const sizesBetween = (starts) => starts.slice(1, -1).map((start, index) => start - starts[index]);
const hasFeature = (test) => (header) => header.segmentation.segments.some(test);

/** Each is asked of a frame's header. */
const FRAME_TOOLS = {
  ...Object.fromEntries(
    [8, 10, 12].map((depth) => [`${depth} bits`, ({ sequence }) => sequence.facts.bitDepth === depth]),
  ),
  ...Object.fromEntries(
    words('key inter intra-only switch').map((name, type) => [
      `${name} frame`,
      ({ opening }) => opening.type === type,
    ]),
  ),
  ...Object.fromEntries(
    words('translation rotation affine').map((name, index) => [
      `global ${name}`,
      ({ globalMotion }) => globalMotion.some(({ kind }) => kind === index + 1),
    ]),
  ),
  grey: ({ sequence }) => !sequence.facts.chroma,
  '4:2:0': ({ sequence }) => sequence.facts.chroma?.y === 2,
  '4:2:2': ({ sequence: { facts } }) => facts.chroma?.x === 2 && facts.chroma.y === 1,
  '4:4:4': ({ sequence }) => sequence.facts.chroma?.x === 1,
  'superblocks of 64': ({ sequence }) => sequence.superblock === 64,
  'superblocks of 128': ({ sequence }) => sequence.superblock === 128,
  'reduced header': ({ sequence }) => sequence.isReduced,
  'decoder model': ({ sequence }) => sequence.timing.removalTimeBits > 0,
  'frame numbers': ({ sequence }) => sequence.frameIdBits > 0,
  'no order hints': ({ sequence, inter }) => inter && sequence.inter.orderHintBits === 0,
  'no edge filter': ({ sequence }) => !sequence.hasEdgeFilter,
  layers: ({ sequence }) => sequence.timing.operatingPoints[0].layers > 0,
  'hidden frame': ({ opening }) => !opening.isShown,
  'hidden key frame': ({ opening }) => !opening.isShown && opening.type === 0,
  'resilient frame': ({ opening, inter }) => inter && opening.isResilient,
  'fixed distributions': ({ opening }) => !opening.adaptsCdfs,
  'distributions that are not kept': ({ opening, inter, keepsAdaptedCdfs }) =>
    inter && opening.adaptsCdfs && !keepsAdaptedCdfs,
  'integer vectors': ({ opening, inter }) => inter && opening.hasIntegerVectors,
  'quarter vectors': ({ inter }) => inter && !inter.hasEighthVectors,
  'eighth vectors': ({ inter }) => inter?.hasEighthVectors,
  'smaller frame': ({ size, sequence }) => size.height < sequence.facts.size.height,
  'super-resolution': ({ size }) => size.codedWidth < size.width,
  'tile columns': ({ tiles }) => tiles.columnStarts.length > 2,
  'tile rows': ({ tiles }) => tiles.rowStarts.length > 2,
  'uneven tiles': ({ tiles }) => new Set(sizesBetween(tiles.columnStarts)).size > 1,
  'quantiser matrix': ({ quantisers }) => quantisers.matrixLevels[0] !== undefined,
  'quantisers by plane': ({ quantisers }) => quantisers.planes.some(({ dc, ac }) => dc || ac),
  'segment quantiser': hasFeature(({ indexDelta }) => indexDelta),
  'segment loop filter': hasFeature(({ levelDeltas }) => levelDeltas.some(Boolean)),
  'segment reference': hasFeature(({ reference }) => reference !== undefined),
  'segment skip': hasFeature(({ isSkipped }) => isSkipped),
  'segment global motion': hasFeature(({ hasGlobalMotion }) => hasGlobalMotion),
  'inherited segment map': ({ segmentation }) => segmentation.isEnabled && !segmentation.updatesMap,
  'separate delta lfs': ({ deltas }) => deltas.hasSeparateLevels,
  'largest transforms': ({ selectsTransformSize, loopFilter }) =>
    !selectsTransformSize && loopFilter.levels[0] > 0,
  'reduced transforms': ({ hasReducedTransforms }) => hasReducedTransforms,
  'loop filter': ({ loopFilter }) => loopFilter.levels.every(Boolean),
  sharpness: ({ loopFilter }) => loopFilter.levels[0] > 0 && loopFilter.sharpness > 0,
  CDEF: ({ cdef }) => cdef?.indexBits > 0,
  'switchable restoration': ({ restoration }) => restoration?.some(({ type }) => type === 3),
  'smaller chroma units': ({ restoration }) => restoration?.[1]?.unitLog2 < restoration?.[0].unitLog2,
  'luma grain': ({ grain }) => grain?.model.planes[0],
  'chroma grain': ({ grain }) => grain?.model.planes[1]?.ownWeight,
  'chroma grain by luma': ({ grain }) =>
    grain?.model.planes[1] && grain.model.planes[1].points === grain.model.planes[0]?.points,
  'overlapping grain': ({ grain }) => grain?.model.overlaps,
  'grain in video range': ({ grain }) => grain?.model.clipsToVideoRange,
};

export const ALL_TOOLS = [...BLOCK_TOOLS.filter(Boolean), ...Object.keys(FRAME_TOOLS)];

export async function toolsOf(samples, options) {
  const used = new Set();
  const start = (workspace, job, request) => {
    const decoder = new StreamDecoder(
      workspace,
      job,
      request,
      new Geometry(av1Codec.factsOf(request)),
      Infinity,
    );
    let flags;
    decoder.onFrame = ({ header, blocks }) => {
      flags = workspace.bytes.subarray(blocks.tools.address);
      for (const [name, isUsed] of Object.entries(FRAME_TOOLS)) if (isUsed(header)) used.add(name);
    };
    async function* noting(bands) {
      yield* bands;
      for (const [index, name] of BLOCK_TOOLS.entries()) if (flags[index]) used.add(name);
    }
    return (picture) =>
      decoder.decode(picture).then((decoded) => ({ ...decoded, bands: noting(decoded.bands) }));
  };
  await decodeAv1(samples, { ...options, start });
  return used;
}
