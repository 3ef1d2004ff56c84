import { beforeAll, describe, expect, test } from 'vitest';
import { av1Codec } from '../../src/formats/avif/read/av1/index.js';
import {
  CDF_BYTES,
  GRAIN_BYTES,
  INTER_SCRATCH_BYTES,
  TILE_STATE_BYTES,
} from '../../src/formats/avif/read/av1/memory.js';
import { unitsIn, UnitType } from '../../src/formats/avif/read/av1/units.js';
import { ByteReader } from '../../src/image/byte-reader.js';
import { ScanlineError, TruncatedError } from '../../src/image/errors.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { allPlanes, dav1dPlanes, decodeAv1, requestFor, unitOf } from '../support/av1-decoding.js';
import { randomStream } from '../support/av1-random.js';
import { encodeAv1 } from '../support/av1-streams.js';
import { chunked } from '../support/engine.js';
import { random } from '../support/images.js';

const PADDING = 15;
const job = { pause: () => undefined, reserve: async () => undefined };

let still, long, tiled, clip;
beforeAll(() => {
  still = encodeAv1('aom', { width: 200, height: 150 }, '--film-grain-test=2');
  long = encodeAv1(
    'aom',
    { width: 192, height: 900, content: 'noise' },
    '--cpu-used=6 --sb-size=64 --lossless=1',
  );
  tiled = encodeAv1('aom', { width: 260, height: 200 }, '--sb-size=64 --tile-columns=1 --tile-rows=1');
  clip = encodeAv1('aom', { width: 100, height: 70, frames: 8 });
});

const unitsOf = (sample) =>
  [...unitsIn(sample)].map(([{ type }, body]) => ({ type, bytes: unitOf(type, body) }));
const joined = (units) => Buffer.concat(units.map(({ bytes }) => bytes));

test('states the facts of a stream', () => {
  const options = '--color-primaries=9 --transfer-characteristics=16 --matrix-coefficients=9 ';
  expect(
    av1Codec.factsOf(requestFor(encodeAv1('aom', { width: 34, height: 18, format: 'yuv420p10le' }, options))),
  ).toEqual({
    size: { width: 34, height: 18 },
    bitDepth: 10,
    chroma: { x: 2, y: 2 },
    signal: { primaries: 9, transfer: 16, matrix: 9, fullRange: false },
    cosited: { x: false, y: false },
  });
});

test('takes the sequence header from the record if the picture has none', async () => {
  const units = unitsOf(still[0]);
  const isSequence = ({ type }) => type === UnitType.sequenceHeader;
  const config = Buffer.concat([Buffer.alloc(4), joined(units.filter(isSequence))]);
  const decoded = await decodeAv1([joined(units.filter((unit) => !isSequence(unit)))], { config });
  expect(allPlanes(decoded).equals(dav1dPlanes(still))).toBe(true);
});

test('decodes the tiles of a grid, which may differ in their tools', async () => {
  const tiles = [1, 2, 3, 4].map(
    (seed) =>
      encodeAv1(
        'aom',
        { width: 140, height: 70 },
        `--sb-size=${seed % 2 ? 64 : 128} --tile-columns=${seed >> 1} --cq-level=${15 * seed}`,
      )[0],
  );
  const decoded = await decodeAv1(tiles, { kind: 'tiles' });
  expect(allPlanes(decoded).equals(Buffer.concat(tiles.map((tile) => dav1dPlanes([tile]))))).toBe(true);
  expect(decoded.allocated).toBeLessThanOrEqual(decoded.planned + decoded.reserved);
});

test.each([[[1]], [[7, 3000]], [[65_537]]])(
  'gives the same planes from chunks of %j bytes',
  async (sizes) => {
    for (const samples of [long, tiled, clip]) {
      const decoded = await decodeAv1(samples, { cut: (sample) => chunked(sample, sizes) });
      expect(allPlanes(decoded).equals(dav1dPlanes(samples))).toBe(true);
    }
  },
);

async function started(samples, workspace) {
  const request = requestFor(samples);
  const data = new ByteReader(chunked(samples[0], [1000]));
  const { bands } = await av1Codec.plan(request).start(workspace, job)({
    config: request.config,
    length: request.length,
    data,
  });
  return { data, bands: bands[Symbol.asyncIterator]() };
}

test('gives out rows while the data arrives', async () => {
  const workspace = Workspace.acquire(0);
  const { data, bands } = await started(long, workspace);
  await bands.next();
  workspace.release();
  expect(data.position).toBeLessThan(long[0].length / 5);
});

test('two decoders take turns in one workspace', async () => {
  const workspace = Workspace.acquire(0);
  const streams = [still, tiled];
  const decoders = [await started(still, workspace), await started(tiled, workspace)];
  const lumas = [[], []];
  for (let turn = 0; turn < 20; turn++) {
    const [{ address, stride, rows }] = (await decoders[turn % 2].bands.next()).value ?? [{ rows: 0 }];
    for (let row = 0; row < rows; row++)
      lumas[turn % 2].push(
        workspace.bytes.slice(address + row * stride, address + row * stride + [200, 260][turn % 2]),
      );
  }
  workspace.release();
  for (const [index, area] of [200 * 150, 260 * 200].entries())
    expect(Buffer.concat(lumas[index]).equals(dav1dPlanes(streams[index]).subarray(0, area))).toBe(true);
});

test('pauses within the rows of a very wide picture', async () => {
  const wide = encodeAv1('aom', { width: 12_000, height: 16, content: 'rings' }, '--cpu-used=6 --sb-size=64');
  const decoded = await decodeAv1(wide);
  expect(allPlanes(decoded).equals(dav1dPlanes(wide))).toBe(true);
  expect(decoded.pauses).toBeGreaterThan(12_000 / 1024);
});

test('leaves out the filters and the grain of a still that will be much smaller, and never those of references', async () => {
  const reduced = await decodeAv1(still, { reduction: 8 });
  expect(allPlanes(reduced).equals(dav1dPlanes(still, ['--filmgrain', '0', '--inloopfilters', 'none']))).toBe(
    true,
  );
  expect(allPlanes(await decodeAv1(clip, { reduction: 8 })).equals(dav1dPlanes(clip))).toBe(true);
});

test('keeps the deblocking of a coarse picture, whose blocks would show at a third of its size', async () => {
  const coarse = encodeAv1('aom', { width: 200, height: 150 }, '--allintra --limit=1 --cq-level=62');
  const deblocked = dav1dPlanes(coarse, ['--inloopfilters', 'deblock']);
  expect(deblocked.equals(dav1dPlanes(coarse, ['--inloopfilters', 'none']))).toBe(false);
  expect(allPlanes(await decodeAv1(coarse, { reduction: 3 })).equals(deblocked)).toBe(true);
});

describe('memory', () => {
  test('has room for what the kernels lay out', () => {
    const workspace = Workspace.acquire(0);
    const { kernels } = workspace;
    expect(kernels.av1CdfBytes()).toBeLessThanOrEqual(CDF_BYTES);
    expect(kernels.av1TileCdfs(0) + kernels.av1CdfBytes()).toBeLessThanOrEqual(TILE_STATE_BYTES);
    expect(kernels.av1InterScratchBytes()).toBeLessThanOrEqual(INTER_SCRATCH_BYTES);
    expect(kernels.av1GrainBytes()).toBeLessThanOrEqual(GRAIN_BYTES);
    workspace.release();
  });

  test('stays within the plan', async () => {
    for (const samples of [still, long, tiled, clip]) {
      const { planned, reserved, allocated } = await decodeAv1(samples);
      expect(reserved).toBe(0);
      expect(allocated).toBeLessThanOrEqual(planned);
    }
  });

  test('is reserved where the first frame did not tell of the need', async () => {
    const [plain, filtered] = ['--lossless=1', '--tile-columns=2 --sb-size=64 --film-grain-test=1'].map(
      (options) => encodeAv1('aom', { width: 260, height: 64 }, options)[0],
    );
    const { planned, reserved, allocated } = await decodeAv1([filtered], {
      head: plain,
      longest: filtered.length,
    });
    expect(reserved).toBeGreaterThan(0);
    expect(allocated).toBeLessThanOrEqual(planned + reserved);
  });

  test('does not follow the height of a still, or the length of a sequence', async () => {
    const [short, tall] = [64, 4000].map((height) =>
      encodeAv1('aom', { width: 64, height, content: 'flat' }, '--cpu-used=6'),
    );
    expect((await decodeAv1(tall)).allocated).toBeLessThan((await decodeAv1(short)).allocated + 4096);
    expect((await decodeAv1(Array(20).fill(clip).flat())).allocated).toBe(
      (await decodeAv1([...clip, ...clip])).allocated,
    );
  });
});

describe('damaged data', () => {
  const refusal = (samples, options?) =>
    decodeAv1(samples, options).then(
      () => undefined,
      (error) => error,
    );

  test('that ends early is truncated', async () => {
    for (const length of [1, 20, 1000])
      expect(await refusal(still, { cut: (sample) => [sample.subarray(0, length)] })).toBeInstanceOf(
        TruncatedError,
      );
  });

  test('is refused with its cause', async () => {
    const frameless = joined(unitsOf(still[0]).filter(({ type }) => type !== UnitType.frame));
    const [, body] = [...unitsIn(still[0])].at(-1);
    const causes = [
      [[Buffer.of(0x12, 0)], /no sequence header/],
      [[frameless], /no frame to show/],
      [[still[0].subarray(0, -1)], /runs past the end/],
      [
        [Buffer.concat([frameless, unitOf(UnitType.frame, body.subarray(0, body.length >> 1))])],
        /bytes do not match/,
      ],
      [[Buffer.concat([joined(unitsOf(clip[0]).slice(0, 2)), clip[1]])], /missing/],
      [[clip[0], still[0]], /differs from the first/],
      [
        [Buffer.concat([frameless, ...Array(9000).fill(unitOf(PADDING, Buffer.alloc(0)))])],
        /more than \d+ units/,
      ],
      [[clip[0], Buffer.concat(Array(100).fill(clip[0]))], /too many frames/],
    ];
    for (const [samples, cause] of causes)
      expect(await refusal(samples)).toMatchObject({
        code: 'corrupt_image',
        message: expect.stringMatching(cause),
      });
  });

  test('decodes or is refused, whichever bytes are changed', async () => {
    const next = random(1);
    const streams = [still, tiled, clip, randomStream(1, { width: 70, height: 50 }, 4)];
    for (let trial = 0; trial < 400; trial++) {
      const samples = streams[trial % streams.length].map((sample) => Buffer.from(sample));
      const sample = samples[Math.floor(next() * samples.length)];
      sample[Math.floor(next() ** 3 * sample.length)] ^= 1 << Math.floor(8 * next());
      const error = await refusal(samples);
      expect(error === undefined || error instanceof ScanlineError, String(error)).toBe(true);
    }
  });
});
