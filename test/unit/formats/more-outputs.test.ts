import { expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { readWav } from '../../../src/formats/mp4/write/wav.js';
import { ByteReader } from '../../../src/image/byte-reader.js';
import { decodedRgba } from '../../support/decoded.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, scene } from '../../support/images.js';

test('format=apng is PNG, and keeps an animation', async () =>
  expect(await runInfo([await transformed(fixture('anim.gif'), 'format=apng')], 'full')).toMatchObject({
    format: 'png',
    frames: 3,
  }));

test.each([1, 2, 3, 4])('an icon holds a picture of %i channels exactly, as RGBA', async (channels) => {
  const file = await fromPixels(scene(48, 32, channels))
    .png()
    .toBuffer();
  const icon = await transformed(file, 'format=ico');
  expect([icon[6], icon[7], icon.readUInt32LE(14), icon[22 + 25]]).toEqual([48, 32, icon.length - 22, 6]);
  expect(await decodedRgba(icon)).toEqual(await decodedRgba(file));
});

test('an icon is reduced to fit 256, and is written only on request', async () => {
  const icon = await transformed(
    await fromPixels(scene(600, 300, 4))
      .png()
      .toBuffer(),
    'format=ico',
  );
  expect(await runInfo([icon], 'header')).toMatchObject({ format: 'ico', width: 256, height: 128 });
  expect((await run(icon, '')).format.name).toBe('png');
});

test('format=wav gives the sound of tones', async () => {
  const file = await transformed(fixture('alpha.png'), 'format=wav&tones=440:0.5:1,0:0:0.5');
  const { rate, channels, samples } = await readWav(new ByteReader([file]));
  const levels = [];
  for await (const block of samples) levels.push(...block);
  expect([rate, channels, levels.length, file.readUInt32LE(4)]).toEqual([44_100, 1, 66_150, file.length - 8]);
  for (const at of [1, 25, 44_099])
    expect(levels[at]).toBeCloseTo(0.5 * Math.sin((2 * Math.PI * 440 * at) / rate), 4);
  expect((await failure(fixture('alpha.png'), 'format=wav')).message).toMatch(/tones=/);
});

test('a Netpbm comment over several lines stays one field', async () => {
  const file = Buffer.from('P1\n# Description: one\n# two\r\n# Author: Me\n1 1\n# by the way\n1\n');
  expect((await runInfo([file], 'full')).metadata).toEqual({
    description: 'one\ntwo',
    author: 'Me',
    comment: 'by the way',
  });
});
