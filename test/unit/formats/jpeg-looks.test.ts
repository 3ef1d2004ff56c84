import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { rgbOf, ssimulacra2 } from '../../../bench/looks.js';
import { runTransform } from '../../../src/engine/transform.js';
import { jpeg } from '../../../src/formats/jpeg/index.js';
import { ZIGZAG } from '../../../src/formats/jpeg/tables.js';
import { layOutFrame, SUBSAMPLINGS } from '../../../src/formats/jpeg/write/frame.js';
import { sightOf } from '../../../src/formats/jpeg/write/perceptual/eye.js';
import { HeldPlane, SENSITIVITY_BYTES } from '../../../src/formats/jpeg/write/perceptual/held-plane.js';
import { PlaneQuantiser } from '../../../src/formats/jpeg/write/perceptual/quantiser.js';
import { BLOCK_BYTES, slotOf, storeZigzagMasks } from '../../../src/formats/jpeg/write/quantiser.js';
import { parseQuery } from '../../../src/query/parse.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, maxDifference, paint, pixelsOf, psnr, random, scene } from '../../support/images.js';
import { RAW_CATALOG, rawFile } from '../../support/raw.js';
import { lossOnGround } from '../../support/subjects.js';

async function encode(image, options) {
  const { recipe } = parseQuery('format=jpeg', { catalog: RAW_CATALOG });
  const request = {
    recipe: { ...recipe, options: { perceptual: true, ...options } },
    input: [rawFile(image)],
  };
  const chunks = [];
  for await (const chunk of (await runTransform(request, { catalog: RAW_CATALOG })).body) chunks.push(chunk);
  return Buffer.concat(chunks);
}

const decode = (file, channels = 3) => pixelsOf(channels === 1 ? sharp(file).toColourspace('b-w') : file);
const lumaSamplingOf = (baseline) => baseline[baseline.indexOf('ffc00011', 0, 'hex') + 11];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const variance = (values) => mean(values.map((value) => value ** 2)) - mean(values) ** 2;
const range = (length) => Array.from({ length }, (_, index) => index);

/** Grain that grows from none on the left, on a slope. */
function grain(width, height) {
  const next = random(7);
  return paint(width, height, 1, (x, y) => [70 + y + (x / width) ** 2 * 120 * next()]);
}

function hold(workspace, image, masking = {}) {
  const [luma] = layOutFrame(image, true, SUBSAMPLINGS['444']).components;
  const held = new HeldPlane(workspace, luma.plane);
  const sight = { ...sightOf(luma), masking: { ...sightOf(luma).masking, ...masking } };
  held.append({ address: workspace.store(image.data), stride: image.width, rows: image.height });
  held.weigh(sight.masking, workspace.allocate(held.scratchBytes));
  const sensitivitiesOf = (block) =>
    [0, 1, 2].map(
      (kind) => workspace.floats[(held.sensitivitiesOf(0) + block * SENSITIVITY_BYTES) / 4 + kind],
    );
  return { held, sight, sensitivitiesOf };
}

describe('the kernels that work by looks', () => {
  it('weigh each block by the variances around it', () => {
    const workspace = Workspace.acquire(0);
    const image = grain(40, 24);
    const { sight, sensitivitiesOf } = hold(workspace, image, { edgeGain: 0.001, outlineGain: 0.01 });
    const { fineKnee, coarseKnee, tail, darkness, edgeGain, outlineGain } = sight.masking;
    const square = (left, top, side) =>
      mean(range(side ** 2).map((at) => image.data[(top + Math.floor(at / side)) * 40 + left + (at % side)]));
    const cell = (x, y) => [4 * Math.min(Math.max(x, 0), 9), 4 * Math.min(Math.max(y, 0), 5)];
    const quarters = ([left, top]) => range(4).map((at) => square(left + 2 * (at & 1), top + (at & 2), 2));
    const around = (x, y, offsets) =>
      offsets.flatMap((down) => offsets.map((across) => cell(x + across, y + down)));
    const unmasked = (values, knee) => {
      const share = knee / (knee + variance(values));
      return share + tail * Math.sqrt(share);
    };
    for (const block of range(15)) {
      const [x, y] = [2 * (block % 5), 2 * Math.floor(block / 5)];
      const cells = around(x, y, [-1, 0, 1, 2]).map(([left, top]) => square(left, top, 4));
      const light = 1 + darkness * (1 - mean(cells) / 128);
      const corners = range(4).map((at) =>
        around(x + (at & 1), y + (at >> 1), [-1, 0, 0, 1]).flatMap(quarters),
      );
      const calmest = Math.min(...around(x, y, [0, 1]).map((own) => variance(quarters(own))));
      const edge =
        (edgeGain + outlineGain / (1 + calmest)) * variance(around(x, y, [-1, 0, 1, 2]).flatMap(quarters));
      const [fine, coarse] = sensitivitiesOf(block);
      expect(fine).toBeCloseTo(edge + light * mean(corners.map((values) => unmasked(values, fineKnee))), 2);
      expect(coarse).toBeCloseTo(edge + light * unmasked(cells, coarseKnee), 2);
    }
    workspace.release();
  });

  it('scale the sensitivities of chroma by the luma under each block', () => {
    const workspace = Workspace.acquire(0);
    const image = grain(40, 24);
    const { held: luma, sensitivitiesOf } = hold(workspace, image);
    const [, cb] = layOutFrame(image, false, SUBSAMPLINGS['420']).components;
    const chroma = new HeldPlane(workspace, cb.plane);
    chroma.append({ address: workspace.store(grain(20, 12).data), stride: 20, rows: 12 });
    const weighed = (under) => {
      chroma.weigh(sightOf(cb).masking, workspace.allocate(chroma.scratchBytes), under);
      return range(6).map(
        (block) => workspace.floats[(chroma.sensitivitiesOf(0) + block * SENSITIVITY_BYTES) / 4],
      );
    };
    const [alone, masked] = [weighed(), weighed(luma)];
    for (const block of range(6)) {
      const [x, y] = [2 * (block % 3), 2 * Math.floor(block / 3)];
      const under = range(4).map((at) => 5 * Math.min(y + (at >> 1), 2) + Math.min(x + (at & 1), 4));
      expect(masked[block] / alone[block]).toBeCloseTo(mean(under.map((at) => sensitivitiesOf(at)[2])), 4);
    }
    expect(sensitivitiesOf(14)[2]).toBeLessThan(0.8 * sensitivitiesOf(0)[2]);
    workspace.release();
  });

  it('count the blocks that are not plain', () => {
    const workspace = Workspace.acquire(0);
    const { held } = hold(
      workspace,
      paint(37, 20, 1, (x, y) => [x === 15 && y >= 15 ? 9 : 10 * (x >> 3)]),
    );
    held.countDetail();
    expect(held.detailedBlocks).toBe(2);
    workspace.release();
  });

  it('measure what halving would lose', () => {
    const workspace = Workspace.acquire(0);
    const image = grain(16, 8);
    const squares = range(32).map((index) => {
      const [a, b, c, d] = [0, 1, 16, 17].map((at) => image.data[32 * (index >> 3) + 2 * (index & 7) + at]);
      return ((a - d) ** 2 + (b - c) ** 2) ** 2;
    });
    expect(hold(workspace, image).held.halvingLoss(128)).toBeCloseTo(Math.sqrt(sum(squares) / 128), 1);
    workspace.release();
  });

  it('choose levels that no change of one coefficient improves, and that beat rounding', () => {
    const workspace = Workspace.acquire(0);
    const [count, bitWorth] = [24, 2];
    const image = grain(8 * count, 8);
    const { held, sight, sensitivitiesOf } = hold(workspace, image);
    const quantiser = new PlaneQuantiser(workspace, held, sight, storeZigzagMasks(workspace));
    const blocks = workspace.allocate(count * BLOCK_BYTES);
    quantiser.tune(bitWorth);
    quantiser.quantise(0, 8, blocks);
    const basis = (frequency, x) =>
      Math.cos(((2 * x + 1) * frequency * Math.PI) / 16) / (frequency ? 2 : Math.sqrt(8));
    let saved = 0;
    for (const block of range(count)) {
      const address = blocks + block * BLOCK_BYTES;
      const sample = (at) => image.data[(at >> 3) * image.width + 8 * block + (at & 7)] - 128;
      const places = [...ZIGZAG];
      const exact = places.map(
        (place) =>
          sum(range(64).map((at) => sample(at) * basis(place & 7, at & 7) * basis(place >> 3, at >> 3))) /
          quantiser.steps[place],
      );
      const [fine, coarse] = sensitivitiesOf(block);
      const prices = places.map(
        (place) =>
          ((fine * sight.terms[place].fine + coarse * sight.terms[place].coarse) *
            quantiser.steps[place] ** 2) /
          bitWorth,
      );
      const errors = (levels) => levels.map((level, order) => prices[order] * (level - exact[order]) ** 2);
      const rounded = exact.map(Math.round);
      const stress = 1 + 0.0025 * bitWorth ** 0.3 * sum(errors(rounded));
      const cost = (levels) => {
        const kept = range(64).filter((order) => order > 0 && levels[order] !== 0);
        const bits = kept.map(
          (order, index) =>
            2.55 +
            1.8 * Math.log2(order - (kept[index - 1] ?? 0)) +
            1.85 * Math.floor(Math.log2(Math.abs(levels[order]))),
        );
        return sum(bits) + stress * sum(errors(levels).slice(1));
      };
      const levels = places.map((place) => workspace.shorts[address / 2 + slotOf(place)]);
      const changes = range(64).flatMap((order) =>
        [0, levels[order] - 1, levels[order] + 1].map((level) => cost(levels.with(order, level))),
      );
      // The transform has 16 bits, and the weakest coefficients are not tried.
      expect(Math.min(...changes)).toBeGreaterThan(cost(levels) - 0.7);
      expect(Math.abs(levels[0] - exact[0])).toBeLessThan(1);
      expect(new DataView(workspace.bytes.buffer).getBigUint64(address + 128, true)).toBe(
        levels.reduce((mask, level, order) => mask | (BigInt(level !== 0) << BigInt(order)), 0n),
      );
      saved += cost(rounded) - cost(levels);
    }
    expect(saved).toBeGreaterThan(2);
    workspace.release();
  });
});

describe('writing JPEG by looks', () => {
  it.each([undefined, '420', '422', '444'])(
    'writes any size with subsampling %s, progressive or not',
    async (subsampling) => {
      for (const [width, height] of [
        [1, 1],
        [7, 9],
        [8, 16],
        [17, 8],
        [24, 33],
        [41, 23],
      ]) {
        const image = paint(width, height, 3, (x, y) => [60 + 3 * x + y, 40 + 2 * x + 2 * y, 90 + 2 * x + y]);
        const files = await Promise.all(
          [false, undefined].map((progressive) => encode(image, { quality: 95, subsampling, progressive })),
        );
        const [baseline, progressive] = await Promise.all(files.map((file) => sharp(file).metadata()));
        expect([baseline.isProgressive, progressive.isProgressive]).toEqual([false, true]);
        if (subsampling)
          expect(lumaSamplingOf(files[0])).toBe({ 420: 0x22, 422: 0x21, 444: 0x11 }[subsampling]);
        expect(maxDifference(await decode(files[0]), image)).toBeLessThanOrEqual(5);
        expect(await decode(files[1])).toEqual(await decode(files[0]));
      }
    },
  );

  it.each([1, 3])('gets larger and truer as the quality rises, with %i channels', async (channels) => {
    const image = scene(200, 150, channels);
    let [bytes, fidelity] = [0, 0];
    for (const quality of [1, 30, 60, 72, 74.5, 82, 92, 100]) {
      const file = await encode(image, { quality });
      const decibels = psnr(await decode(file, channels), image);
      expect(file.length).toBeGreaterThan(bytes);
      expect(decibels).toBeGreaterThan(fidelity);
      [bytes, fidelity] = [file.length, decibels];
    }
    expect(fidelity).toBeGreaterThan(45);
  });

  it('writes a flat picture, in which no error can be measured', async () => {
    const image = paint(32, 32, 3, () => [128, 128, 128]);
    expect(maxDifference(await decode(await encode(image, { quality: 60 })), image)).toBe(0);
  });

  it('keeps full chroma for thin red lines, and halves it for soft colours', async () => {
    const lines = paint(96, 96, 3, (x, y) => (x % 7 === 0 || y % 9 === 0 ? [220, 0, 0] : [255, 255, 255]));
    const soft = paint(96, 96, 3, (x, y) => [100 + x, 80 + y, 200 - x]);
    const subsamplingOf = async (image) =>
      (await sharp(await encode(image, { quality: 72 })).metadata()).chromaSubsampling;
    expect([await subsamplingOf(lines), await subsamplingOf(soft)]).toEqual(['4:4:4', '4:2:0']);
  });

  it.each([
    ['white', 320],
    ['black', 204],
    ['#2050d0', 40],
  ])('takes at most 4 points from a subject on a ground of %s', async (background, margin) => {
    const loss = await lossOnGround(fixture('looks/leather.jpg'), 'format=jpeg&q=medium', background, margin);
    expect(loss).toBeLessThanOrEqual(4);
  });

  it('keeps a smooth, dark subject free of the ringing of its outline', async () => {
    const dusk = paint(160, 160, 3, (x, y) => [20 + x / 8, 24 + y / 9 + 2 * Math.sin(x / 9), 40 + y / 6]);
    const subject = await fromPixels(dusk).png().toBuffer();
    expect(await lossOnGround(subject, 'format=jpeg&q=medium', 'white', 44)).toBeLessThanOrEqual(4);
  });

  it.each(['banner.jpg', 'map.jpg', 'red-text.png'])(
    'gives the coloured text of %s at least 66 at medium',
    async (name) => {
      const file = fixture(`looks/${name}`);
      const result = await transformed(file, 'format=jpeg&q=medium');
      expect(ssimulacra2(await rgbOf(file), await rgbOf(result))).toBeGreaterThanOrEqual(66);
    },
  );

  it('gives DC a step that is a whole number of levels, or divides one', async () => {
    for (const quality of [20, 60, 66, 72, 82, 90]) {
      const file = await encode(scene(64, 64, 1), { quality });
      const step = file[file.indexOf('ffdb', 0, 'hex') + 5];
      expect(Math.max(step, 8) % Math.min(step, 8)).toBe(0);
    }
  });

  it('keeps the most extreme colours within what the codes can hold', async () => {
    const image = paint(64, 64, 3, (x, y) => (((x >> 1) + (y >> 1)) & 1 ? [0, 0, 255] : [255, 255, 0]));
    const options = { quality: 100, subsampling: '420' };
    const { data } = await decode(await encode(image, options));
    expect((await decode(await encode(image, { ...options, progressive: false }))).data).toEqual(data);
    expect(data[3 * (64 * 8 + 10) + 2]).toBeGreaterThan(data[3 * (64 * 8 + 10)] + 60);
  });

  it('streams a picture over 4 megapixels as baseline, in memory that does not follow its height', async () => {
    const [width, height] = [2051, 2053];
    const data = Buffer.alloc(3 * width * height);
    for (let y = 0; y < height; y++)
      data.fill(Buffer.of(y >> 3, 255 - (y >> 4), y & 64 ? 90 : 140), 3 * width * y, 3 * width * (y + 1));
    const image = { data, width, height, channels: 3 };
    const file = await encode(image, { quality: 82 });
    expect((await sharp(file).metadata()).isProgressive).toBe(false);
    expect(psnr(await decode(file), image)).toBeGreaterThan(38);
    const context = { options: { perceptual: true }, metadata: { text: {} } };
    const memoryAt = (rows) =>
      jpeg.encoder.plan({ width, height: rows, channels: 3, depth: 8, space: 'srgb' }, context).memory;
    expect(memoryAt(60_000)).toBe(memoryAt(3000));
  });
});

describe('progressive scans', () => {
  const refinementsIn = (file) =>
    [...file.toString('latin1').matchAll(/\xff\xda[^][^][^][^][^][^][^]([^])/g)]
      .slice(1)
      .filter(([, bits]) => bits.charCodeAt(0) > 15).length;

  it.each([true, false])(
    'hold back low bits where that is smaller, and lose nothing (by looks: %s)',
    async (perceptual) => {
      const next = random(11);
      // Calm and loud blocks, with lone ripples among them: long runs, and many corrections between them.
      const image = paint(640, 480, 1, (x, y) => {
        const kind = ((x >> 3) * 7 + (y >> 3) * 13) % 11;
        const ripple = kind === 1 ? 5 * (-1) ** (x + y) : 0;
        return [
          128 +
            40 * Math.sin(x / 5) * Math.cos(y / 7) +
            ripple +
            (kind === 0 ? 160 : 2 * kind) * (next() - 0.5),
        ];
      });
      let refinements = 0;
      for (const quality of [60, 85, 96]) {
        const [baseline, progressive] = await Promise.all(
          [false, true].map((progressive) => encode(image, { perceptual, quality, progressive })),
        );
        expect(maxDifference(await decode(progressive, 1), await decode(baseline, 1))).toBe(0);
        expect(progressive.length).toBeLessThan(baseline.length);
        refinements += refinementsIn(progressive);
      }
      expect(refinements).toBeGreaterThan(0);
    },
  );
});
