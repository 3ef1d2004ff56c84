// The HEVC decoder's planes against other decoders', on streams that between them use every coding tool.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { decode, firstDifference, planesByFfmpeg, stored, TOOLS } from '../support/hevc/decoding.js';
import { CRA } from '../support/hevc/headers.js';
import { planesByLibheif } from '../support/hevc/items.js';
import { writeStream } from '../support/hevc/writer.js';
import { encodeWithX265 } from '../support/hevc/x265.js';

const FORMATS = ['gray', 'yuv420p', 'yuv422p', 'yuv444p'].flatMap((name) => [
  name,
  `${name}10le`,
  `${name}12le`,
]);

const FROM_X265 = [
  ...FORMATS.map((format) => ({ format, options: 'crf=28:tskip=1:tu-intra-depth=3' })),
  { options: 'qp=0' },
  { options: 'qp=51' },
  { format: 'yuv444p12le', options: 'qp=0' },
  { format: 'yuv422p10le', options: 'qp=45' },
  { options: 'lossless=1' },
  { format: 'gbrp12le', options: 'lossless=1' },
  { format: 'yuv444p', options: 'cu-lossless=1:qp=4:rd=6' },
  { options: 'ctu=16:no-wpp=1' },
  { options: 'ctu=32:min-cu-size=16:max-tu-size=8' },
  { options: 'ctu=32:slices=3' },
  { options: 'scaling-list=default:no-signhide=1:no-strong-intra-smoothing=1' },
  { options: 'aq-mode=2:aq-strength=3:qg-size=8:cbqpoffs=-7:crqpoffs=9' },
  { options: 'crf=38:deblock=6,-4:no-sao=1' },
  { options: 'crf=35:no-deblock=1:constrained-intra=1' },
  { options: 'hrd=1:vbv-bufsize=900:vbv-maxrate=900:temporal-layers=1:aud=1:sar=5\\:7:overscan=show' },
  { width: 66, height: 70 },
  { width: 67, height: 129, format: 'yuv444p' },
  { width: 1100, height: 64 },
];

const UNEVEN = { columns: [1, 3, 2], rows: [3, 1] };
const SIX_OFFSETS = [[-9, 4], [3, 3], [12, -12], [0, 5], [-2, 0], [7, 1]]; // prettier-ignore

const WRITTEN = {
  'a plain picture': {},
  'every mode in 4:2:2': { chroma: 2, width: 384, height: 256, ctb: 4, sao: false, coded: 0.1 },
  'CTBs of 16': { ctb: 4, chroma: 3 },
  'CTBs of 64 with large smallest blocks': { ctb: 6, minCb: 5, minTb: 4, width: 160, height: 96 },
  'a CRA picture with reference sets': { type: CRA, ppsId: 63 },
  'slices and dependent segments': { slices: 0.2, segments: 0.3, qpGroup: 4, filterAcrossSlices: true },
  'slices that filters stop at': { slices: 0.3, filterAcrossSlices: false },
  'wavefronts with segments': {
    wavefronts: true,
    slices: 0.1,
    segments: 0.3,
    qpGroup: 3,
    persistentRice: true,
    filterAcrossSlices: true,
  },
  'wavefronts one CTB wide': { wavefronts: true, width: 24 },
  'uniform tiles': { tiles: { columns: [1, 2, 1, 2], rows: [2, 2], uniform: true, filterAcross: true } },
  'tiles that filters stop at': { tiles: UNEVEN, qpGroup: 5 },
  'a column of tiles': { tiles: { columns: [6], rows: [1, 2, 1], filterAcross: true } },
  'tiles with slices': {
    tiles: { ...UNEVEN, filterAcross: true },
    slices: 0.2,
    segments: 0.3,
    filterAcrossSlices: true,
  },
  PCM: { pcm: { luma: 7, chroma: 5 }, qpGroup: 4, chroma: 2 },
  'PCM that is not filtered': { pcm: { luma: 10, chroma: 9, unfiltered: true }, depth: 10, chroma: 3 },
  'lossless units': { bypass: true, signHiding: true, skip: 2, chroma: 3 },
  'scaling lists of the sequence': { lists: 'sequence', skip: 4 },
  'scaling lists of the picture': { lists: 'picture', chroma: 3, ctb: 6 },
  'default scaling lists': { lists: 'default', chroma: 3, depth: 10 },
  'every QP': { qpGroup: 3, depth: 10, chroma: 2 },
  'six chroma QP offsets': { chromaQpOffsets: SIX_OFFSETS, chroma: 3, bypass: true },
  'cross-component prediction': { crossComponent: true, chroma: 3, skip: 3, bypass: true },
  'the tools for skipped transforms': {
    skip: 5,
    rotation: true,
    skipContexts: true,
    persistentRice: true,
    maxLevel: 40,
    qp: 12,
  },
  'implicit RDPCM': { rdpcm: true, skip: 5, signHiding: true, chroma: 2 },
  'no smoothing': { noSmoothing: true, chroma: 3 },
  'scaled SAO offsets': { depth: 12, saoShift: 2 },
  'coefficients that saturate': { maxLevel: 32_000, qp: 40 },
  'large coefficients with persistent Rice': { maxLevel: 32_000, persistentRice: true, depth: 12, qp: 0 },
  'a conformance window': { crop: [3, 2, 17, 5] },
  'a conformance window at an odd row': { crop: [1, 4, 3, 2], chroma: 0, depth: 10 },
};

/** With each of these, ffmpeg 5.1 gives other planes than libde265, which is the judge here. */
const MISREAD_BY_FFMPEG = {
  'SAO of halved chroma in CTBs of 16': { ctb: 4 },
  'SAO of halved chroma around lossless units': {
    bypass: true,
    pcm: { luma: 8, chroma: 6, unfiltered: true },
  },
  'rotation and RDPCM in lossless units': { bypass: true, rotation: true, rdpcm: true, sao: false },
  'slices that each have their own deblocking': { slices: 0.3, sliceDeblocking: true, sao: false },
  'SAO between slices that disagree about filters': { slices: 0.3, chroma: 0 },
  'PCM in a grey picture': { pcm: { luma: 6, chroma: 8 }, chroma: 0 },
  'two chroma QP offsets': { chromaQpOffsets: SIX_OFFSETS.slice(0, 2) },
};

const exercised = new Set();

async function planesOf(units) {
  const { planes, bandRows, tools } = await decode(stored(units));
  expect(bandRows.slice(0, -1).filter((rows) => rows % 2)).toEqual([]);
  for (const tool of tools) exercised.add(tool);
  return Buffer.concat(planes);
}

async function expectLikeFfmpeg(units) {
  expect(firstDifference(await planesOf(units), planesByFfmpeg(units))).toBe(-1);
}

test.each(FROM_X265)('x265 with %j', (settings) => expectLikeFfmpeg(encodeWithX265(settings)));

test.each(Object.entries(WRITTEN))('%s', (_, settings) => expectLikeFfmpeg(writeStream(settings)));

test.each(Object.entries(MISREAD_BY_FFMPEG))('%s', async (_, settings) => {
  const sized = { width: 168, height: 104, ...settings };
  const units = writeStream(sized);
  expect(firstDifference(await planesOf(units), await planesByLibheif(units, sized))).toBe(-1);
});

// ffmpeg 5.1 misreads these too. x265 says itself what they decode to, in a picture hash at the end of the stream.
test.each([
  { format: 'yuv444p12le', options: 'qp=51:ipratio=1:hash=1' },
  { format: 'yuv420p', options: 'cu-lossless=1:qp=4:rd=6:hash=1' },
])('x265 with %j gives the planes that it hashed', async (settings) => {
  const units = encodeWithX265(settings);
  const { planes } = await decode(stored(units));
  const hashes = planes.map((plane) => createHash('md5').update(plane).digest());
  expect(units.at(-1).subarray(5, -1)).toEqual(Buffer.concat(hashes));
});

test('wavefronts in tiles change nothing but the coding', async () => {
  // Neither judge reads the two together.
  const plain = writeStream({ tiles: UNEVEN });
  const waved = writeStream({ tiles: UNEVEN, wavefronts: true });
  expect(waved.at(-1)).not.toEqual(plain.at(-1));
  expect(firstDifference(await planesOf(waved), planesByFfmpeg(plain))).toBe(-1);
});

test('the streams above have exercised every coding tool', () => {
  expect(TOOLS).toContain('Pcm');
  expect(TOOLS.filter((tool) => !exercised.has(tool))).toEqual([]);
});
