// How the HEVC decoder keeps its contract with the container: facts, streaming, memory and refusals.
import { expect, test } from 'vitest';
import { hevcCodec } from '../../src/formats/heic/read/hevc/index.js';
import { ScanlineError, TruncatedError } from '../../src/image/errors.js';
import { chunked } from '../support/engine.js';
import { decode, decodeAll, isSlice, startOf, stored } from '../support/hevc/decoding.js';
import { writeStream } from '../support/hevc/writer.js';
import { encodeWithX265 } from '../support/hevc/x265.js';
import { random } from '../support/images.js';

const TILES = { columns: [2, 1, 3], rows: [2, 2], filterAcross: true };
const plain = writeStream();
const sliced = writeStream({ slices: 0.2, segments: 0.2, wavefronts: true });
const tiled = writeStream({ tiles: TILES, slices: 0.2, segments: 0.3, pcm: { luma: 8, chroma: 1 } });

const pixelsOf = async (picture, options) =>
  Buffer.concat((await decode(picture, options)).planes).toString('base64');
const outcomeOf = (picture, options) => pixelsOf(picture, options).catch((error) => error);

test('the facts have the conformance window, the signal and the place of chroma', () => {
  const options = 'range=full:colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc:chromaloc=2';
  const units = encodeWithX265({ width: 70, height: 66, format: 'yuv420p10le', options });
  for (const inBand of [false, true]) {
    expect(hevcCodec.factsOf(startOf(stored(units, { inBand })))).toEqual({
      size: { width: 70, height: 66 },
      bitDepth: 10,
      chroma: { x: 2, y: 2 },
      signal: { primaries: 9, transfer: 16, matrix: 9, fullRange: true },
      cosited: { x: true, y: true },
    });
  }
  expect(hevcCodec.factsOf(startOf(stored(plain))).cosited).toEqual({ x: false, y: false });
});

test('parameter sets may be in the data, and other layers and SEI are passed over', async () => {
  const inLayer1 = (unit) => Buffer.concat([Buffer.of(unit[0], 9), Buffer.alloc(40, 0xff)]);
  const longSei = Buffer.concat([Buffer.of(39 << 1, 1), Buffer.alloc(20_000, 5)]);
  const units = sliced.flatMap((unit) => [inLayer1(unit), ...(isSlice(unit) ? [longSei] : []), unit]);
  expect(await pixelsOf(stored(units, { inBand: true, lengthBytes: 2 }))).toBe(
    await pixelsOf(stored(sliced)),
  );
});

test('the facts are those of the set that the slice names, or of the first if the head ends before it', () => {
  const [, wider] = writeStream({ width: 176 });
  const widthOf = (units, headBytes) => {
    const { config } = stored([wider]);
    const { data } = stored(units, { inBand: true });
    return hevcCodec.factsOf({ config, length: data.length, head: data.subarray(0, headBytes) }).size.width;
  };
  expect([widthOf(plain, 200), widthOf(plain.slice(1), 12)]).toEqual([168, 176]);
});

test('a record with hundreds of parameter sets is refused', () => {
  const { config, data } = stored(plain);
  config.writeUInt16BE(300, 24);
  expect(() => hevcCodec.factsOf(startOf({ config, data }))).toThrow('over 256 NAL units');
});

test('planes of different depths are both given at the greater', async () => {
  // The slice data is the same for each of these depths.
  const wordsAt = async (depth, chromaDepth) =>
    (await decode(stored(writeStream({ depth, chromaDepth })))).planes.map((plane) => [
      ...new Uint16Array(Uint8Array.from(plane).buffer),
    ]);
  const [shallow, deep] = [await wordsAt(10, 10), await wordsAt(12, 12)];
  const widened = shallow.map((plane) => plane.map((sample) => 4 * sample));
  expect(await wordsAt(10, 12)).toEqual([widened[0], deep[1], deep[2]]);
  expect(await wordsAt(12, 10)).toEqual([deep[0], widened[1], widened[2]]);
});

test('the result does not depend on how the data is cut', async () => {
  const long = writeStream({ ctb: 4, chroma: 0, width: 1024, height: 640, coded: 1, maxLevel: 30_000 });
  expect(stored(long).data.length).toBeGreaterThan(100_000);
  for (const units of [sliced, tiled, long]) {
    const whole = await pixelsOf(stored(units));
    for (const sizes of [[units === long ? 29 : 1], [3, 700, 17]])
      expect(await pixelsOf(stored(units), { cut: (data) => chunked(data, sizes) })).toBe(whole);
  }
});

test('one decoder takes tiles that differ in their parameters', async () => {
  const others = [
    { ctb: 6, lists: 'picture' },
    { ctb: 4, width: 64, height: 40 },
  ].map((settings) => writeStream(settings));
  const pictures = [plain, tiled, plain, ...others, sliced, sliced, tiled].map((units) => stored(units));
  const { decoded } = await decodeAll(pictures);
  for (const [index, picture] of pictures.entries())
    expect(Buffer.concat(decoded[index].planes).toString('base64')).toBe(await pixelsOf(picture));
});

test.each([{ width: 176 }, { height: 112 }, { depth: 10 }, { chroma: 2 }])(
  'a tile with %j does not fit',
  (settings) =>
    expect(decodeAll([stored(plain), stored(writeStream(settings))])).rejects.toThrow(
      'differ in size or format',
    ),
);

test('memory follows the width, and only columns of tiles reserve more', async () => {
  const [short, tall] = [await decode(stored(plain)), await decode(stored(writeStream({ height: 1600 })))];
  expect(tall.allocated).toBe(short.allocated);
  expect(tall.allocated).toBeLessThan(tall.planned);
  expect([tall.reserved, Math.max(...tall.bandRows)]).toEqual([0, 36]);
  const columns = await decode(stored(tiled));
  expect(columns.reserved).toBeGreaterThan(columns.allocated - short.allocated);
  expect(Math.max(...columns.bandRows)).toBe(32);
});

test('a wide row of CTBs is decoded in many turns', async () => {
  let pauses = 0;
  await decode(stored(writeStream({ width: 8192, height: 8 })), { pause: () => void pauses++ });
  expect(pauses).toBeGreaterThanOrEqual((2 * 8192) / 256);
});

test('a strong reduction leaves out the filters, and nothing else', async () => {
  const encoded = (options) => stored(encodeWithX265({ options: `qp=35:no-sao=1:${options}` }));
  const [filtered, unfiltered] = [encoded('deblock=0,0'), encoded('no-deblock=1')];
  expect(await pixelsOf(filtered, { reduction: 6 })).toBe(await pixelsOf(unfiltered));
  expect(await pixelsOf(filtered, { reduction: 2 })).not.toBe(await pixelsOf(unfiltered));
});

test.each([
  [{ sliceType: 1 }, 'P or B slice'],
  [{ depth: 16 }, '16-bit samples'],
  [{ screenContent: true }, 'screen content'],
  [{ extendedPrecision: true }, 'extended precision'],
  [{ chroma: 3, separatePlanes: true }, 'colour planes'],
  [{ width: 1024, height: 512, ctb: 6, coded: 0, crop: [0, 500, 0, 250] }, 'shows only 24x12'],
])('%j is unsupported', async (settings, cause) => {
  const error = await outcomeOf(stored(writeStream(settings)));
  expect(error).toMatchObject({ code: 'unsupported_format', message: expect.stringContaining(cause) });
});

test('a picture with any unit missing or repeated is refused', async () => {
  for (const units of [sliced, tiled]) {
    for (let at = 1; at < units.length; at++) {
      expect(await outcomeOf(stored(units.toSpliced(at, 1)))).toMatchObject({ code: 'corrupt_image' });
      if (isSlice(units[at]) && at < units.length - 1)
        expect(await outcomeOf(stored(units.toSpliced(at, 0, units[at])))).toMatchObject({
          code: 'corrupt_image',
        });
    }
  }
});

test('data that ends early is truncated, and a slice that ends early is damaged', async () => {
  const { config, data } = stored(tiled);
  for (let end = 0; end < data.length; end += 37)
    expect(await outcomeOf({ config, data: data.subarray(0, end), length: data.length })).toBeInstanceOf(
      TruncatedError,
    );
  const short = plain.with(-1, plain.at(-1).subarray(0, -2));
  expect((await outcomeOf(stored(short))).message).toContain('the data of a slice ends too soon');
});

test.each([
  [{ qpGroup: 3, maxQpDelta: 100 }, 'a change of the quantiser is out of range'],
  [{ maxLevel: 2 ** 20 }, 'a coefficient is out of range'],
  [{ qp: 60 }, 'slice_qp_delta'],
  [{ ctb: 3 }, 'CtbLog2SizeY'],
])('%j is damage with a name', async (settings, cause) => {
  expect((await outcomeOf(stored(writeStream(settings)))).message).toContain(cause);
});

test('changed bytes give a picture or a ScanlineError, the same however the data is cut', async () => {
  const next = random(3);
  let refused = 0;
  for (let round = 0; round < 300; round++) {
    const picture = stored([plain, sliced, tiled][round % 3]);
    const bytes = next() < 0.3 ? picture.config : picture.data;
    bytes[Math.floor(next() * bytes.length)] ^= 1 << Math.floor(8 * next());
    const outcome = await outcomeOf(picture);
    if (typeof outcome !== 'string') {
      expect(outcome).toBeInstanceOf(ScanlineError);
      refused++;
    }
    expect(await outcomeOf(picture, { cut: (data) => chunked(data, [61]) })).toEqual(outcome);
  }
  expect(refused).toBeGreaterThan(150);
});
