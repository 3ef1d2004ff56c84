import { expect, test } from 'vitest';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, paint, pixelsOf, psnr, random, scene } from '../../support/images.js';

const ANY = { accepted: ['jpeg', 'png', 'gif'] };

test('a smooth photo is not taken for a graphic', async () => {
  const next = random(3);
  const sky = paint(240, 160, 3, (x, y) =>
    [60 + y / 2, 90 + x / 3, 200].map((level) => level + 0.1 * next()),
  );
  const file = await fromPixels(sky).png().toBuffer();
  expect(await transformed(file, 'format=auto&q=medium', ANY)).toEqual(
    await transformed(file, 'format=jpeg&q=medium'),
  );
});

test('a grey photo on white is not kept exactly just because a palette would hold it', async () => {
  const margins = { top: 90, bottom: 90, left: 90, right: 90, background: 'white' };
  const next = random(4);
  const grainy = paint(120, 120, 1, (x) => [(x % 24 < 12 ? 40 : 140) + x / 2 + 6 * next()]);
  const file = await fromPixels(grainy).extend(margins).png().toBuffer();
  const { format, data } = await run(file, 'format=auto', { accepted: ['avif', 'webp'] });
  expect(format.name).toBe('avif');
  expect(data.length).toBeLessThan(file.length / 3);
});

test('a chart stays crisp when it is much reduced', async () => {
  const chart = fixture('bytes/chart.png');
  const [ours, right] = await Promise.all(
    ['auto', 'png'].map(async (format) => pixelsOf(await transformed(chart, `w=128&format=${format}`, ANY))),
  );
  expect(psnr(ours, right)).toBeGreaterThan(38);
});

test('a graphic that is coded with loss gets a higher quality than a photo', async () => {
  const margins = { top: 60, bottom: 60, left: 60, right: 60, background: 'white' };
  const input = await fromPixels(scene(48, 48)).extend(margins).png().toBuffer();
  const { format, data } = await run(input, 'format=auto', { accepted: ['avif'] });
  const asPhoto = await transformed(input, 'format=avif&q=medium&subsampling=444');
  const [right, ours, theirs] = await Promise.all([input, data, asPhoto].map((file) => pixelsOf(file)));
  expect(format.name).toBe('avif');
  expect(psnr(ours, right)).toBeGreaterThan(psnr(theirs, right));
});
