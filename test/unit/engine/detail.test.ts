import { describe, expect, test } from 'vitest';
import { BUILT_IN } from '../../../src/engine/catalog.js';
import { aimAt } from '../../../src/image/calibration.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { byteRow } from '../../../src/image/strip.js';
import { CONTENTS } from '../../support/av1.js';
import { failure, transformed } from '../../support/engine.js';
import { fromPixels, paint, random, scene } from '../../support/images.js';
import { RAW_CATALOG, rawFile } from '../../support/raw.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const variance = (values) => mean(values.map((value) => value ** 2)) - mean(values) ** 2;

/** `of` each square of `side` samples, in reading order. */
function squares(rows, side, of) {
  return Array.from({ length: Math.floor(rows.length / side) }, (_, y) =>
    Array.from({ length: Math.floor(rows[0].length / side) }, (_, x) =>
      of(rows.slice(y * side, (y + 1) * side).flatMap((row) => row.slice(x * side, (x + 1) * side))),
    ),
  );
}

function plainDetail({ data, width, height, channels }) {
  const plane = (...weights) =>
    Array.from({ length: height }, (_, y) =>
      Array.from({ length: width }, (_, x) =>
        weights.reduce(
          (sum, weight, at) => sum + weight * data[(y * width + x) * channels + (channels < 3 ? 0 : at)],
          0,
        ),
      ),
    );
  const fineOf = (rows, side) => squares(squares(rows, 2, variance), side / 2, mean).flat();
  const luma = plane(0.299, 0.587, 0.114);
  const [all, fine] = [squares(luma, 16, variance).flat(), fineOf(luma, 16)];
  const [cb, cr] = [plane(-0.1687, -0.3313, 0.5), plane(0.5, -0.4187, -0.0813)].map((rows) =>
    fineOf(squares(rows, 2, mean), 8),
  );
  const faint = all.map((value, tile) => fine[tile] / (value + 16) - fine[tile] / (value + 128));
  return {
    grain: Math.sqrt(mean(faint)),
    darkGrain: Math.sqrt(
      mean(
        squares(luma, 16, mean)
          .flat()
          .map((level, tile) => (faint[tile] * 32) / (level + 32)),
      ),
    ),
    sharpness: mean(all.map((value, tile) => fine[tile] / (value + 128))),
    busyness: mean(all.map((value) => value / (value + 128))),
    colourEdges: Math.sqrt(mean(cb.map((value, tile) => (value + cr[tile]) / (value + cr[tile] + 128)))),
  };
}

const LAYOUTS = {
  '4:2:0': { layout: 'planar', subsampling: { x: 2, y: 2 } },
  '4:4:4': { layout: 'planar', subsampling: { x: 1, y: 1 } },
  bytes: { layout: 'bytes' },
};

/** A catalog with a format that writes the rows that it gets, and notes what it is told. */
function spyOn(layout) {
  const seen = {};
  const encoder = {
    alpha: true,
    animation: false,
    lossy: true,
    looks: () => ({ quality: 1, qualityFor: (detail) => ((seen.detail = detail), 2) }),
    plan: (_picture, { options }) => ({
      ...LAYOUTS[layout],
      memory: 0,
      async *encode(input, shape, workspace) {
        seen.quality = options.quality;
        const rowsOf = (strip, rowShape) =>
          Buffer.concat(
            Array.from({ length: strip.rows }, (_, row) => byteRow(workspace, rowShape, strip, row)),
          );
        for await (const item of input) {
          if (layout === 'bytes') for await (const strip of item.strips) yield rowsOf(strip, shape);
          else yield* item.map((strip, plane) => rowsOf(strip, { ...shape.planes[plane], channels: 1 }));
        }
      },
    }),
  };
  const formats = [{ name: 'spy', mime: 'application/octet-stream', encoder }, ...RAW_CATALOG.formats];
  return { seen, catalog: { ...BUILT_IN, formats } };
}

async function measure(image, layout) {
  const { seen, catalog } = spyOn(layout);
  const data = await transformed(rawFile(image), 'format=spy&q=medium', { catalog });
  return { ...seen, data };
}

function speckled(width, height, channels) {
  const next = random(5);
  return paint(width, height, channels, (x, y) =>
    Array.from({ length: channels }, (_, at) =>
      channels % 2 === 0 && at === channels - 1 ? 255 : 40 + y + 2.2 * x * next(),
    ),
  );
}

describe('the measures', () => {
  test.each([
    ['4:2:0', 3],
    ['4:2:0', 1],
    ['4:4:4', 3],
    ['bytes', 1],
    ['bytes', 2],
    ['bytes', 3],
    ['bytes', 4],
  ])('of %s with %i channels are those of the plain formulas', async (layout, channels) => {
    const image = speckled(70, 51, channels);
    const { detail, quality } = await measure(image, layout);
    for (const [name, value] of Object.entries(plainDetail(image)))
      expect(detail[name]).toBeCloseTo(value, 2);
    expect(quality).toBe(2);
  });

  test('leave out what is clear', async () => {
    const image = speckled(64, 64, 4);
    const upper = { ...image, height: 32, data: Buffer.from(image.data.subarray(0, 64 * 32 * 4)) };
    image.data.fill(0, upper.data.length);
    const { subject, ...whole } = (await measure(image, 'bytes')).detail;
    const alone = (await measure(upper, 'bytes')).detail;
    expect([whole.grain, whole.busyness, whole.colourEdges]).toEqual([
      alone.grain,
      alone.busyness,
      alone.colourEdges,
    ]);
    expect(subject.busyness).toBe((alone.subject ?? alone).busyness);
  });

  test.each([
    ['flat', () => 250],
    ['a gradient', (x, y) => 60 + x / 4 + y / 8],
  ])('of a subject are the same on a ground that is %s', async (_name, ground) => {
    const photo = CONTENTS.noise(64, 64, 1, 3);
    const isInside = (at) => at >= 128 && at < 192;
    const placed = paint(320, 320, 1, (x, y) => [
      isInside(x) && isInside(y) ? photo.data[(y - 128) * 64 + x - 128] : Math.round(ground(x, y)),
    ]);
    const [alone, whole] = [(await measure(photo, '4:2:0')).detail, (await measure(placed, '4:2:0')).detail];
    expect(alone.subject).toBeUndefined();
    expect(whole.sharpness).toBeLessThan(alone.sharpness / 5);
    expect([whole.subject.sharpness, whole.subject.grain]).toEqual([alone.sharpness, alone.grain]);
  });

  test('tell text from a photo', async () => {
    expect((await measure(CONTENTS.text(128, 128, 3, 1), '4:4:4')).detail.drawn).toBeGreaterThan(0.8);
    expect((await measure(scene(128, 128), '4:4:4')).detail.drawn).toBeLessThan(0.2);
  });

  test('say what halving the chroma would lose', async () => {
    const errorOf = async (side) => {
      const stripes = paint(64, 64, 3, (x) => (Math.floor(x / side) % 2 ? [220, 20, 20] : [20, 20, 220]));
      return (await measure(stripes, '4:4:4')).detail.halvingError;
    };
    expect(await errorOf(1)).toBeGreaterThan(1000);
    expect(await errorOf(2)).toBe(0);
  });

  test('are not taken of a picture without a whole tile', async () => {
    const { detail, quality } = await measure(scene(15, 40), '4:2:0');
    expect([detail, quality]).toEqual([undefined, 1]);
  });
});

describe('a picture that is too large to hold', () => {
  const [width, height] = [3001, 2003];
  const data = Buffer.alloc(width * height * 3, scene(101, 7).data);
  const file = rawFile({ width, height, channels: 3, data });

  test.each(Object.keys(LAYOUTS))('reaches the encoder whole as %s', async (layout) => {
    const { seen, catalog } = spyOn(layout);
    const measured = await transformed(file, 'format=spy&q=medium', { catalog });
    expect(seen.detail.seen).toBeLessThan(0.95);
    expect(measured.equals(await transformed(file, 'format=spy&q=50', { catalog }))).toBe(true);
  });

  test('has its subject measured, however much plain ground lies above it', async () => {
    const { seen, catalog } = spyOn('4:2:0');
    const low = Buffer.from(data).fill(255, 0, 3 * width * 1900);
    const file = rawFile({ width, height, channels: 3, data: low });
    const measured = await transformed(file, 'format=spy&q=medium', { catalog });
    expect([seen.detail.seen, seen.detail.subject]).toEqual([1, expect.any(Object)]);
    expect(measured.equals(await transformed(file, 'format=spy&q=50', { catalog }))).toBe(true);
  });

  test('takes no more memory than its top', async () => {
    const { seen, catalog } = spyOn('bytes');
    const limits = { ...DEFAULT_LIMITS, maxJobMemory: 12 << 20 };
    const small = await fromPixels(scene(30, 20)).png().toBuffer();
    const { length } = await transformed(small, 'w=3000&h=2000&fit=fill&enlarge&format=spy&q=low', {
      catalog,
      limits,
    });
    expect([length, seen.detail]).toEqual([18e6, expect.any(Object)]);
  });
});

test('a file that ends while it is being measured is refused', async () => {
  const file = await fromPixels(scene(200, 200)).png().toBuffer();
  expect((await failure(file.subarray(0, file.length >> 1), 'format=webp&q=low')).code).toBe('corrupt_image');
});

describe('an aim', () => {
  const rows = [
    [0, 20, -100, 0, 0, 0, 0, 0],
    [80, 100, -100, 0, 0, 0, 0, 0],
  ];
  const { quality, qualityFor } = aimAt(60, { typical: [0.5, 0, 0, 0, 0, 0], rows });
  const forGrain = (grain, seen = 1) =>
    qualityFor({ grain, seen, darkGrain: 0, sharpness: 0, busyness: 0, colourEdges: 0, smallness: 0 });

  test('makes up for what a picture is foreseen to lack', () => {
    expect([quality, forGrain(0.5), forGrain(0.625), forGrain(0.375)]).toEqual([40, 40, 52.5, 27.5]);
  });

  test('trusts the top of a picture by its share', () => {
    expect(forGrain(0.75, 0.5)).toBe(forGrain(0.625));
  });

  test('is set by the subject, if that needs more than the whole', () => {
    const rest = { seen: 1, darkGrain: 0, sharpness: 0, busyness: 0, colourEdges: 0, smallness: 0 };
    const forBoth = (whole, subject) =>
      qualityFor({ ...rest, grain: whole, subject: { ...rest, grain: subject } });
    expect([forBoth(0.375, 0.625), forBoth(0.625, 0.375)]).toEqual([52.5, 52.5]);
  });

  test('stays near the typical quality', () => {
    expect([forGrain(0), forGrain(1)].map(Math.round)).toEqual([16, 58]);
  });
});
