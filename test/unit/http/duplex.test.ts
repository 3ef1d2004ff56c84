import { once } from 'node:events';
import { afterAll, expect, test } from 'vitest';
import { transformed } from '../../support/engine.js';
import { animationOf } from '../../support/long-animations.js';
import { fromPixels, paint, pixelsOf, scene } from '../../support/images.js';
import { startServer } from '../../support/server.js';
import { bodyOf, openUpload } from '../../support/sockets.js';

const server = await startServer({ idleMs: 600_000 });
afterAll(() => server.close());

const photo = fromPixels(scene(800, 600));
const chart = fromPixels(paint(800, 600, 3, (x, y) => [(x >> 5) * 9, (y >> 5) * 9, 0]));
const FILES = {
  JPEG: await photo.clone().jpeg({ quality: 95 }).toBuffer(),
  PNG: await photo.clone().png().toBuffer(),
  chart: await chart.png({ compressionLevel: 0 }).toBuffer(),
  // Longer than the mebibyte that is read ahead.
  GIF: await animationOf('gif', 30),
  APNG: await animationOf('png', 6),
};

test.each([
  ['PNG', ''],
  ['PNG', 'format=png'],
  ['PNG', 'format=auto'],
  ['chart', 'format=auto'],
  ['chart', 'format=auto&q=70'],
  ['JPEG', ''],
  ['JPEG', 'format=auto&w=400'],
  ['JPEG', 'q=medium'],
  ['GIF', ''],
  ['GIF', 'format=auto'],
  ['APNG', 'format=gif'],
])('with duplex, a %s under "%s" is answered while its upload is held open', async (name, query) => {
  const file = FILES[name];
  const sent = Math.floor(0.8 * file.length);
  const { outgoing, response } = openUpload(server, `/v1/transform?duplex=true&${query}`);
  outgoing.write(file.subarray(0, sent));
  const incoming = await response;
  expect(incoming.statusCode).toBe(200);
  await once(incoming, 'readable');
  outgoing.end(file.subarray(sent));
  const [ours, without] = [
    await pixelsOf(await bodyOf(incoming)),
    await pixelsOf(await transformed(file, query)),
  ];
  expect([ours.width, ours.height]).toEqual([without.width, without.height]);
});

test('with duplex, a named quality still decides the size of a JPEG', async () => {
  const lengthAt = async (quality) =>
    (await server.post(`/v1/transform?duplex=true&q=${quality}`, FILES.JPEG).expect(200)).body.length;
  const [low, medium, high] = await Promise.all(['low', 'medium', 'high'].map(lengthAt));
  expect([low < medium, medium < high]).toEqual([true, true]);
});
