// Operations that must look right together, after faults that users of other services have met.
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { maxDifference, paint, pixelAt, pixelsOf, psnr } from '../../support/images.js';
import { applyQuery } from '../../support/raw.js';
import { expectClose, greys, samplesAfter } from './pixels.js';

const resultOf = async (file, query, options) =>
  pixelsOf(await transformed(file, `${query}&format=png`, options));

describe('normalize', () => {
  const [withAlpha, opaque] = ['alpha', 'opaque'].map((name) => fixture(`results/normalize-${name}.png`));

  test('after a resize is not thrown by hidden pixels', async () => {
    const result = await resultOf(withAlpha, 'w=120&normalize');
    expectClose([pixelAt(result, 60, 18)[0], pixelAt(result, 60, 60)[0]], [0, 255], 2);
  });

  test.each([
    'resize(130)',
    'resize(130,linear=true)',
    'resize(130,spread=0.9)',
    'sharpen(2)',
    'normalize(),sharpen(2)',
    'resize(130),curve(x^2)',
    'invert(),resize(130)',
    'resize(130),trim()',
    'resize(100,60,fit=cover,gravity=smart)',
  ])('after %s gives what a second request gives', async (calls) => {
    const twice = await resultOf(await transformed(opaque, `ops=${calls}`), 'normalize');
    expect(maxDifference(await resultOf(opaque, `ops=${calls},normalize()`), twice)).toBeLessThanOrEqual(2);
  });

  test.each([
    'curve(4*x-1),resize(8,1,fit=fill,filter=point)',
    'resize(8,1,fit=fill,filter=point),curve(4*x-1)',
    'convolve(0,0,0,0,4,0,0,0,0,divisor=1),resize(8,1,fit=fill,filter=point)',
  ])('brings back what %s has pushed out of range', async (calls) => {
    const samples = await samplesAfter(greys(0, 0.25, 0.75, 1), `ops=${calls},normalize()`);
    expectClose(samples, [0, 0, 0.25, 0.25, 0.75, 0.75, 1, 1], 1e-5);
  });

  test('brings back the ringing of a filter with weights of your own', async () => {
    const samples = await samplesAfter(
      greys(0, 0, 0, 1, 1, 1),
      'ops=resize(scale=4,weight=sinc(x),support=3),normalize()',
    );
    expect(samples[0]).toBeGreaterThan(0.05);
  });

  test('stretches a dull cut-out as far after a resize as before it', async () => {
    const disc = paint(90, 90, 2, (x, y) => [x < 45 ? 100 : 150, Math.hypot(x - 45, y - 45) < 35 ? 255 : 0]);
    const result = await applyQuery(disc, 'w=61&normalize');
    expect(pixelAt(result, 45, 30)[0] - pixelAt(result, 15, 30)[0]).toBeGreaterThan(200);
  });

  test('takes no range from a pixel that is all but transparent', async () => {
    const data = Float32Array.of(0.4, 1, 0.6, 1, 0, 0.001);
    const result = await applyQuery({ ...paint(3, 1, 2, () => [0, 0]), data }, 'normalize');
    expectClose([result.data[0], result.data[2]], [0, 1], 1e-5);
  });
});

/** A black triangle on a page of 40 points a side. */
const PAGE = `%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 40 40]/Contents 4 0 R>> endobj
4 0 obj <</Length 23>> stream
8 8 m 32 12 l 18 32 l f
endstream endobj
trailer <</Root 1 0 R>>
%%EOF`;

describe('a drawing that is enlarged', () => {
  const icon = fixture('results/trim-icon.svg');

  /** The pixels that are neither clear nor solid, for each that is solid. */
  function softness({ data }) {
    const alphas = data.filter((_, index) => index % 4 === 3);
    return (
      alphas.filter((alpha) => alpha > 16 && alpha < 240).length /
      alphas.filter((alpha) => alpha >= 240).length
    );
  }

  test('after trim is the same as after a crop', async () => {
    expect(
      maxDifference(await resultOf(icon, 'trim&w=320'), await resultOf(icon, 'crop=4,4,16,16&w=320')),
    ).toBe(0);
  });

  test.each([
    'rotate=10&w=320',
    'trim&rotate=10&w=320',
    'rotate=10,bg=auto&w=320',
    'rotate=10,bg=edge&flip=h&w=320',
    'rotate=10&w=320&h=200&fit=cover&gravity=smart',
    'ops=rotate(10),trim(),resize(320)',
    'ops=trim(),pad(1),round(2),invert(),resize(320)',
  ])('stays crisp under %s', async (query) => {
    const crisp = softness(await resultOf(icon, 'w=240'));
    expect(softness(await resultOf(icon, query))).toBeLessThan(1.5 * crisp);
  });

  test.each(['rotate(10)', 'crop(2,3,20,18),rotate(-70),pad(1,2,3,4),flip(v)'])(
    'after %s lies where a bitmap of it would',
    async (calls) => {
      const query = `ops=${calls},resize(scale=8),flatten(white),blur(12)`;
      const bitmap = await transformed(icon, 'format=png');
      expect(psnr(await resultOf(icon, query), await resultOf(bitmap, query))).toBeGreaterThan(32);
    },
  );

  test('is drawn no larger than the memory allows', async () => {
    const limits = { ...DEFAULT_LIMITS, maxJobMemory: 64 << 20 };
    expect(await run(icon, 'rotate=10&w=2000&format=png', { limits })).toMatchObject({ width: 2000 });
  });

  test.each(['trim&w=800', 'rotate=10&w=800'])('stays crisp under %s if it is a PDF', async (query) => {
    const page = Buffer.from(PAGE);
    const { data } = await resultOf(page, `${query}&bg=white&gray`);
    const bitmap = await resultOf(await transformed(page, 'format=png'), `${query}&bg=white&gray&enlarge`);
    const greysIn = (samples) => samples.filter((level) => level > 16 && level < 240).length;
    expect(greysIn(data)).toBeLessThan(greysIn(bitmap.data) / 5);
  });
});
