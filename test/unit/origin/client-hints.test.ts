import sharp from 'sharp';
import { expect, test } from 'vitest';
import { sign } from '../../../src/index.js';
import { dialectService } from '../../support/dialects.js';
import { transformed } from '../../support/engine.js';
import { folderWith, get, serviceWith } from '../../support/origin.js';
import { photo } from '../../support/originals.js';

const FILES = { 'cat.jpg': photo, 'mark.png': await transformed(photo, 'w=90&invert&format=png') };

async function signedService() {
  const sources = { photos: folderWith(FILES).url };
  const server = await serviceWith({ sources, clientHints: true, signingKeys: ['key'] });
  return (query, headers) => get(server, sign(`/v1/image/photos/cat.jpg?${query}`, 'key'), headers);
}

test('no pixel ratio changes a picture that is cut, hidden or marked after its resize', async () => {
  const ask = await signedService();
  for (const query of [
    'w=400&ops=crop(0,0,400,100)',
    'w=200&blur=12',
    'w=200&pixelate=20',
    'w=200&composite=photos/mark.png',
    'w=200&text=SAMPLE',
    'w=20&ops=resize(w=200,enlarge=true)',
    'w=400&h=100&fit=cover&enlarge=false',
    'w=300&fit=fill',
  ]) {
    const plain = await ask(query);
    expect([query, plain.status, plain.headers.vary]).toEqual([query, 200, undefined]);
    for (const ratio of ['0.5', '4'])
      expect((await ask(query, { 'sec-ch-dpr': ratio })).body.equals(plain.body), query).toBe(true);
  }
});

test('a pixel ratio counts where it changes the resolution alone', async () => {
  const ask = await signedService();
  for (const query of [
    'w=100&h=50&fit=cover&gray&sharpen',
    'crop=0,0,400,100&w=100',
    'w=100&aspect=2&enlarge=false',
  ])
    expect((await ask(query, { 'sec-ch-dpr': '2' })).body).toEqual(
      await transformed(photo, `${query}&dpr=2`),
    );
});

test('a width scales the finished picture', async () => {
  const ask = await signedService();
  for (const query of ['blur=12', 'pixelate=20', 'text=SAMPLE'])
    expect((await ask(query, { 'sec-ch-width': '100' })).body).toEqual(
      await transformed(photo, `${query}&ops=resize(w=100,enlarge=false)`),
    );
});

test("imgproxy's hints change only the resolution too", async () => {
  const server = await dialectService({ imgproxy: '' }, FILES, {
    IMGPROXY_ENABLE_CLIENT_HINTS: 'true',
    IMGPROXY_WATERMARK_DATA: FILES['mark.png'].toString('base64'),
  });
  const [ratio, width] = [{ 'sec-ch-dpr': '2' }, { 'sec-ch-width': '200' }];
  for (const [options, headers, size] of [
    ['w:100', ratio, '200x150'],
    ['w:100/wm:1:ce:0:0:0.5', ratio, '200x150'],
    ['q:50', width, '200x150'],
    ['w:100/bl:12', ratio, '100x75'],
    ['w:100/pix:9', ratio, '100x75'],
    ['w:100/wm:1', ratio, '100x75'],
    ['h:100/rt:fill', width, '133x100'],
  ]) {
    const facts = await sharp((await get(server, `/_/${options}/plain/cat.jpg`, headers)).body).metadata();
    expect([options, `${facts.width}x${facts.height}`]).toEqual([options, size]);
  }
});
