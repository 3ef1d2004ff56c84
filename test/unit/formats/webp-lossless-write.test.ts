import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { JobSession } from '../../../src/engine/session.js';
import { bitstreamFacts, Flag, pixelChunksIn } from '../../../src/formats/webp/riff.js';
import { webpFile } from '../../../src/formats/webp/write/container.js';
import { AlphaWriter } from '../../../src/formats/webp/write/alpha.js';
import { LosslessEncoder } from '../../../src/formats/webp/write/lossless/encoder.js';
import { encoderMemory } from '../../../src/formats/webp/write/lossless/memory.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { fromPixels, paint, random, scene } from '../../support/images.js';

const job = new JobSession({});
const next = random(7);
const level = (count = 256) => Math.floor(next() * count);

async function inWorkspace(work) {
  const workspace = Workspace.acquire(0);
  try {
    return await work(workspace);
  } finally {
    workspace.release();
  }
}

const stored = (workspace, { data, width, height }) => ({
  address: workspace.store(data),
  stride: 4 * width,
  width,
  rows: height,
});

/** Encodes the images in turn with one encoder, checks that libwebp gives each back, and gives their sizes. */
function expectExact(images, effort) {
  const [width, height] = ['width', 'height'].map((side) => Math.max(...images.map((image) => image[side])));
  return inWorkspace(async (workspace) => {
    const encoder = new LosslessEncoder(workspace, job, { width, height }, effort);
    expect(workspace.allocatedBytes).toBeLessThanOrEqual(encoderMemory({ width, height }));
    const sizes = [];
    for (const image of images) {
      const chunk = { type: 'VP8L', data: await encoder.encodePixels(stored(workspace, image)) };
      const file = webpFile(
        { chunks: [chunk], flags: bitstreamFacts(chunk).alpha ? Flag.alpha : 0 },
        image,
        {},
      );
      const decoded = await sharp(file).ensureAlpha().raw().toBuffer();
      expect(decoded.equals(image.data), `${image.width}x${image.height}`).toBe(true);
      sizes.push(chunk.data.length);
    }
    return sizes;
  });
}

const noise = (width, height) => paint(width, height, 4, () => [level(), level(), level(), level()]);
const speckles = (width, height, colours) =>
  paint(width, height, 4, () => {
    const index = level(colours);
    return [index * 7, index, 255 - index, index % 3 ? 255 : 0];
  });

/** Marks from a small alphabet on a flat ground, in more colours than a palette has. */
function writing(width, height) {
  const glyphs = noise(8, 8 * 40).data;
  const text = Array.from({ length: 4099 }, () => level(60));
  return paint(width, height, 4, (x, y) => {
    const glyph = text[((x >> 3) + 131 * (y >> 3)) % text.length];
    const at = 4 * (64 * glyph + 8 * (y % 8) + (x % 8));
    return glyph < 40 ? glyphs.subarray(at, at + 4) : [250, 250, 250, 255];
  });
}

describe('writing lossless WebP', () => {
  it('keeps every pixel at every small size', async () => {
    const sides = [1, 2, 3, 5, 8, 9, 33];
    const kinds = [
      noise,
      (width, height) => scene(width, height, 4),
      (width, height) => speckles(width, height, 3),
    ];
    await expectExact(
      sides.flatMap((width) => sides.flatMap((height) => kinds.map((kind) => kind(width, height)))),
    );
  });

  it.each([
    [16_383, 3],
    [1, 16_383],
    [3, 5000],
  ])('keeps every pixel at %ix%i', (width, height) =>
    expectExact([scene(width, height, 4), speckles(width, height, 2), writing(width, height)]),
  );

  it.each([1, 2, 3, 4, 5, 16, 17, 256])(
    'takes little more than the indices of %i colours, hidden ones too',
    async (colours) => {
      const [size] = await expectExact([speckles(123, 70, colours)]);
      expect(size).toBeLessThan(((123 * 70 * Math.log2(colours)) / 8) * 1.05 + 200);
    },
  );

  it('is exact at every effort, and smaller at the greatest', async () => {
    const images = [scene(150, 101, 4), writing(150, 101), speckles(150, 101, 40)];
    const totals = [];
    for (let effort = 0; effort <= 10; effort++)
      totals.push((await expectExact(images, effort)).reduce((a, b) => a + b));
    expect(totals[10]).toBeLessThan(totals[0]);
  });

  it('stores a repeated mark once', async () => {
    const image = writing(300, 200);
    const peer = await fromPixels(image).webp({ lossless: true }).toBuffer();
    expect((await expectExact([image]))[0]).toBeLessThan(1.05 * peer.length);
  });

  it('copies from earlier bands, but not from beyond the reach of a distance', async () => {
    const [width, height] = [1001, 1700];
    const data = Buffer.alloc(4 * width * height, 255);
    const [near, far] = [noise(width, 20).data, noise(width, 20).data];
    for (const y of [0, 700, 1500]) near.copy(data, 4 * width * y);
    for (const y of [30, 1200]) far.copy(data, 4 * width * y);
    const [size] = await expectExact([{ data, width, height }], 2);
    expect(size).toBeLessThan(3.3 * near.length);
  });

  it('predicts across bands', () => expectExact([scene(701, 801, 4)], 2));
});

describe('writing the alpha of a lossy WebP', () => {
  const alphaOf = (image) =>
    inWorkspace((workspace) => {
      const writer = new AlphaWriter(workspace, job, image);
      writer.add(stored(workspace, image));
      return writer.finish();
    });

  it.each([
    ['a slope', (x, y) => x + y],
    ['a mask', (x, y) => (x > 2 * y ? 255 : 0)],
    ['noise', () => level()],
    ['a last pixel that is nearly opaque', (x, y) => (x === 130 && y === 76 ? 254 : 255)],
  ])('keeps %s', async (_, alphaAt) => {
    const image = paint(131, 77, 4, (x, y) => [9, 9, 9, alphaAt(x, y)]);
    const colours = pixelChunksIn((await fromPixels(image).removeAlpha().webp().toBuffer()).subarray(12));
    const file = webpFile({ chunks: [await alphaOf(image), ...colours], flags: Flag.alpha }, image, {});
    const [ours, given] = [sharp(file), fromPixels(image)].map((each) =>
      each.extractChannel(3).raw().toBuffer(),
    );
    expect((await ours).equals(await given)).toBe(true);
  });

  it('gives no chunk for an opaque picture', async () => {
    expect(await alphaOf(paint(13, 7, 4, () => [1, 2, 3, 255]))).toBeUndefined();
  });
});
