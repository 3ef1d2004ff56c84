import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { jpeg } from '../../../src/formats/jpeg/index.js';
import { fitHuffman, forEachCode } from '../../../src/formats/jpeg/write/huffman.js';
import { BLOCK_BYTES, Quantiser, slotOf, stepsFor } from '../../../src/formats/jpeg/write/quantiser.js';
import { ZIGZAG } from '../../../src/formats/jpeg/tables.js';
import { planeOver } from '../../../src/image/planar.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fromPixels, maxDifference, paint, pixelsOf, psnr, random, scene } from '../../support/images.js';
import { RAW_CATALOG, rawFile } from '../../support/raw.js';

const host = { catalog: RAW_CATALOG };
const encode = (image, query = '') => transformed(rawFile(image), `format=jpeg&${query}`, host);
const decode = (file, channels = 3) => pixelsOf(channels === 1 ? sharp(file).toColourspace('b-w') : file);

function noise(width, height, channels) {
  const next = random(3);
  return paint(width, height, channels, () =>
    Array.from({ length: channels }, () => (next() < 0.5 ? 0 : 255)),
  );
}

/** The payloads of the segments with a marker, up to the first scan. */
function segments(file, marker) {
  const found = [];
  for (let at = 2; file[at + 1] !== 0xda; at += 2 + file.readUInt16BE(at + 2)) {
    if (file[at + 1] === marker) found.push(file.subarray(at + 4, at + 2 + file.readUInt16BE(at + 2)));
  }
  return found;
}

describe('the forward DCT', () => {
  const basis = (frequency, x) =>
    Math.cos(((2 * x + 1) * frequency * Math.PI) / 16) / (frequency ? 2 : Math.sqrt(8));
  const extremes = Array.from({ length: 128 }, (_, index) =>
    paint(8, 8, 1, (x, y) => [basis(index & 7, x) * basis((index >> 3) & 7, y) > 0 === index < 64 ? 255 : 0]),
  );

  it.each([100, 80, 1])(
    'rounds as the formula does at quality %i, even on the most extreme blocks',
    (quality) => {
      const workspace = Workspace.acquire(0);
      const [steps] = stepsFor(quality);
      const quantiser = new Quantiser(workspace, [steps]);
      const block = workspace.allocate(BLOCK_BYTES);
      let worst = 0;
      for (const { data } of [...extremes, noise(8, 8, 1), scene(8, 8, 1)]) {
        quantiser.quantise(
          { address: workspace.store(data), stride: 8, rows: 8 },
          { plane: planeOver({ width: 8, height: 8 }, 1, 1), table: 0 },
          block,
        );
        let mask = 0n;
        ZIGZAG.forEach((place, order) => {
          const exact = data.reduce(
            (sum, sample, at) => sum + (sample - 128) * basis(place & 7, at & 7) * basis(place >> 3, at >> 3),
            0,
          );
          const actual = workspace.shorts[block / 2 + slotOf(place)];
          worst = Math.max(worst, Math.abs(actual - exact / steps[place]));
          if (actual !== 0) mask |= 1n << BigInt(order);
        });
        expect(new DataView(workspace.bytes.buffer).getBigUint64(block + 128, true)).toBe(mask);
      }
      workspace.release();
      // Half a step is rounding; the rest is 16-bit arithmetic.
      expect(worst).toBeLessThan(quality === 100 ? 0.9 : 0.6);
    },
  );
});

describe('fitHuffman', () => {
  function codesFor(weights) {
    const codes = [];
    forEachCode(
      fitHuffman(weights),
      (symbol, code, length) => (codes[symbol] = code.toString(2).padStart(length, '0')),
    );
    return codes;
  }

  it('gives short codes to common symbols, and none the code of all ones', () => {
    expect(codesFor([1, 8, 2, 4])).toEqual(['1110', '0', '110', '10']);
    expect(codesFor([5])).toEqual(['0']);
  });

  it('keeps codes within 16 bits, however uneven the weights', () => {
    const codes = codesFor(Array.from({ length: 40 }, (_, index) => 2 ** index));
    expect(Object.keys(codes)).toHaveLength(40);
    expect(Math.max(...codes.map((code) => code.length))).toBe(16);
    expect(codes.reduce((sum, code) => sum + 2 ** -code.length, 0)).toBeLessThan(1);
  });
});

describe('writing JPEG', () => {
  const variants = [10, 50, 80, 100].flatMap((quality) =>
    [
      ['420', 3],
      ['444', 3],
      ['444', 1],
    ].flatMap(([subsampling, channels]) =>
      [false, true].map((progressive) => ({ quality, subsampling, channels, progressive })),
    ),
  );

  it.each(variants)(
    'is as small and as good as sharp: %j',
    async ({ quality, subsampling, channels, progressive }) => {
      const image = scene(323, 215, channels);
      const ours = await encode(image, `q=${quality}&subsampling=${subsampling}&progressive=${progressive}`);
      const chromaSubsampling = [...subsampling].join(':');
      const theirs = await fromPixels(image).jpeg({ quality, chromaSubsampling, progressive }).toBuffer();
      expect(await sharp(ours).metadata()).toMatchObject({
        channels,
        chromaSubsampling,
        isProgressive: progressive,
      });
      expect(segments(ours, 0xdb)).toEqual(segments(theirs, 0xdb));
      expect(ours.length / theirs.length).toBeLessThanOrEqual(1.05);
      expect(psnr(await decode(ours, channels), image)).toBeGreaterThan(
        psnr(await decode(theirs, channels), image) - 0.3,
      );
    },
  );

  it.each(['420', '422', '444'])(
    'writes any size with subsampling=%s, progressive or not',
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
        const query = `q=98&subsampling=${subsampling}`;
        const baseline = await decode(await encode(image, query));
        expect(maxDifference(baseline, image)).toBeLessThanOrEqual(4);
        expect(await decode(await encode(image, `${query}&progressive=true`))).toEqual(baseline);
      }
    },
  );

  it.each([false, true])('keeps noise intact over many chunks (progressive=%s)', async (progressive) => {
    const image = noise(500, 400, 1);
    expect(
      maxDifference(await decode(await encode(image, `q=100&progressive=${progressive}`), 1), image),
    ).toBeLessThanOrEqual(2);
  });

  it.each([false, true])(
    'writes a large image whose end is unlike its start (progressive=%s)',
    async (progressive) => {
      const [width, height] = [2048, 2112];
      const data = Buffer.alloc(width * height, 200);
      data.set(noise(width, 32, 1).data, width * (height - 32));
      // Enough faint grain for the tables to be fitted before the loud rows, and a long run of empty blocks between them.
      const next = random(5);
      for (let at = 0; at < width * 800; at++) data[at] += 16 * next();
      const image = { data, width, height, channels: 1 };
      const decoded = await decode(await encode(image, `q=100&progressive=${progressive}`), 1);
      expect(maxDifference(decoded, image)).toBeLessThanOrEqual(2);
    },
  );

  it('writes text as comments and dpi as the density', async () => {
    const file = await encode(
      scene(16, 16),
      `dpi=300&title=${encodeURIComponent('Zoë\n\0two')}&comment=plain`,
    );
    expect(segments(file, 0xfe).map(String)).toEqual(['Title: Zoë\n\0two', 'plain']);
    expect((await sharp(file).metadata()).density).toBe(300);
  });

  it('keeps EXIF, XMP and a profile of several segments', async () => {
    const xmp = '<x:xmpmeta xmlns:x="adobe:ns:meta/"/>';
    const input = await fromPixels(scene(16, 16))
      .withIccProfile('p3')
      .withExif({ IFD0: { Make: 'Acme' } })
      .withXmp(xmp)
      .jpeg()
      .toBuffer();
    const { icc } = await sharp(input).metadata();
    const profile = Buffer.concat([icc, Buffer.alloc(140_000, 7)]);
    const plan = (picture, context) =>
      jpeg.encoder.plan(picture, { ...context, metadata: { ...context.metadata, profile } });
    const catalog = { ...RAW_CATALOG, formats: [{ ...jpeg, encoder: { ...jpeg.encoder, plan } }] };
    const { data } = await run(input, 'metadata=keep&q=80', { catalog });
    const kept = await sharp(data).metadata();
    expect(segments(data, 0xe2)).toHaveLength(3);
    expect(kept.icc.equals(profile)).toBe(true);
    expect(kept.exif.includes('Acme')).toBe(true);
    expect(String(kept.xmp)).toContain('adobe:ns:meta/');
  });

  it('refuses a side over 65,500, which decoders do not open', async () => {
    const line = { data: Buffer.alloc(65_501), width: 65_501, height: 1, channels: 1 };
    expect(await failure(rawFile(line), 'format=jpeg', host)).toMatchObject({
      code: 'cannot_apply',
      message: expect.stringContaining('65500'),
    });
  });
});
