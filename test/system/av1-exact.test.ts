import { beforeAll, describe, expect, test } from 'vitest';
import { allPlanes, aomPlanes, dav1dPlanes, decodeAv1 } from '../support/av1-decoding.js';
import { randomStream } from '../support/av1-random.js';
import { asLayers, encodeAv1 } from '../support/av1-streams.js';
import { ALL_TOOLS, toolsOf } from '../support/av1-tools.js';

const video = (width, height, frames, format?, content?) => ({ width, height, frames, format, content });

const ENCODED = {
  'a still': [
    'aom',
    video(211, 150, 1),
    '--allintra --limit=1 --cpu-used=3 --enable-cdef=1 --enable-restoration=1 --sharpness=3',
  ],
  'a still of one sample': ['aom', video(1, 1, 1, 'yuv420p', 'flat')],
  'a still in 4:2:2 at 10 bits': [
    'aom',
    video(130, 141, 1, 'yuv422p10le'),
    '--cpu-used=2 --sb-size=64 --enable-qm=1 --qm-min=0 --qm-max=3',
  ],
  'a still in 4:4:4 at 12 bits': [
    'aom',
    video(98, 75, 1, 'yuv444p12le'),
    '--cpu-used=2 --enable-intra-edge-filter=0',
  ],
  'the largest coefficients at 8 bits': ['aom', video(90, 70, 1, 'yuv444p', 'static'), '--cq-level=1'],
  'the largest coefficients at 10 bits': ['aom', video(90, 70, 1, 'yuv420p10le', 'static'), '--cq-level=50'],
  'the largest coefficients at 12 bits': ['aom', video(90, 70, 1, 'yuv444p12le', 'static'), '--cq-level=20'],
  'noise without loss at 12 bits': [
    'aom',
    video(128, 70, 1, 'yuv444p12le', 'noise'),
    '--lossless=1 --sb-size=64',
  ],
  'copied text': ['aom', video(577, 200, 1, 'yuv420p', 'text'), '--tune-content=screen --sb-size=64'],
  'copied text at 10 bits': ['aom', video(640, 260, 1, 'yuv444p10le', 'text'), '--tune-content=screen'],
  palettes: ['aom', video(100, 70, 3, 'yuv420p', 'drawing'), '--tune-content=screen --cq-level=10'],
  'all inter tools': ['aom', video(150, 100, 9), '--cpu-used=2 --passes=2'],
  'inter frames in 4:2:2 at 12 bits': [
    'aom',
    video(98, 67, 6, 'yuv422p12le'),
    '--cpu-used=3 --film-grain-test=4',
  ],
  'inter frames without loss': ['aom', video(70, 50, 4), '--lossless=1'],
  'grey with grain': ['aom', video(101, 75, 4), '--monochrome --film-grain-test=1 --timing-info=model'],
  'grain at 10 bits': ['aom', video(98, 139, 3, 'yuv420p10le'), '--film-grain-test=15'],
  'groups of tiles': [
    'aom',
    video(260, 200, 4),
    '--sb-size=64 --tile-columns=2 --tile-rows=1 --num-tile-groups=3 --aq-mode=1',
  ],
  'changing quantisers and levels': [
    'aom',
    video(200, 140, 6),
    '--sb-size=64 --deltaq-mode=2 --delta-lf-mode=1 --enable-chroma-deltaq=1',
  ],
  'changing sizes': ['aom', video(180, 130, 6), '--resize-mode=2'],
  'super-resolution': ['aom', video(221, 140, 5), '--superres-mode=2 --cpu-used=4'],
  'super-resolution in 4:2:2 at 10 bits': [
    'aom',
    video(150, 70, 2, 'yuv422p10le'),
    '--superres-mode=2 --cpu-used=3 --cq-level=50',
  ],
  'resilient frames': [
    'aom',
    video(90, 70, 6),
    '--error-resilient=1 --cdf-update-mode=0 --enable-order-hint=0',
  ],
  rav1e: ['librav1e', video(200, 130, 7), '-speed 6 -qp 120 -tiles 4'],
  'rav1e with switch frames at 10 bits': [
    'librav1e',
    video(100, 80, 7, 'yuv444p10le'),
    '-speed 8 -rav1e-params low_latency=true:switch_frame_interval=4',
  ],
  'SVT-AV1': ['libsvtav1', video(192, 136, 10), '-preset 4 -crf 35 -svtav1-params lp=1:film-grain=10'],
  'SVT-AV1 at 10 bits': [
    'libsvtav1',
    video(136, 72, 6, 'yuv420p10le'),
    '-preset 8 -svtav1-params lp=1:enable-qm=1:scm=1',
  ],
};

const used = new Set();

async function expectExact(samples, reference = dav1dPlanes(samples), options = {}) {
  expect(allPlanes(await decodeAv1(samples, options)).equals(reference)).toBe(true);
  for (const tool of await toolsOf(samples, options)) used.add(tool);
}

test.each(Object.keys(ENCODED))('decodes exactly: %s', async (name) => {
  const samples = encodeAv1(...ENCODED[name]);
  await expectExact(samples, name.startsWith('super-resolution') ? aomPlanes(samples) : undefined);
});

// The last seed has the rarest direction of chroma.
test.each([...Array(40).keys(), 91])('decodes random stream %i exactly', (seed) =>
  expectExact(
    randomStream(
      seed,
      { width: 40 + ((seed * 37) % 260), height: 30 + ((seed * 53) % 170) },
      seed % 6 ? 6 : 1,
    ),
  ),
);

describe('a picture in spatial layers', () => {
  let frames, picture;
  beforeAll(() => {
    frames = encodeAv1('aom', video(140, 100, 3), '--lag-in-frames=0 --resize-mode=2');
    picture = asLayers(frames);
  });
  const shown = (count) =>
    dav1dPlanes(frames.slice(0, count)).subarray(
      count > 1 ? dav1dPlanes(frames.slice(0, count - 1)).length : 0,
    );

  test('is its last layer', () => expectExact([picture], shown(3)));

  test.each([0, 1, 2])('is layer %i if that is asked for', (layer) =>
    expectExact([picture], shown(layer + 1), { layer }),
  );

  test('is the last layer that is there', () => expectExact([picture], shown(3), { layer: 3 }));

  test('has only its own operating points', () =>
    expect(decodeAv1([picture], { operatingPoint: 1 })).rejects.toThrow(/no operating point 1/));
});

test('the streams above use every coding tool', () => {
  expect(ALL_TOOLS.filter((tool) => !used.has(tool))).toEqual([]);
});
