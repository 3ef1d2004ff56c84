import { expect, test } from 'vitest';
import { soundOfTones } from '../../../src/formats/mp4/write/sound.js';
import { readWav } from '../../../src/formats/mp4/write/wav.js';
import { ByteReader } from '../../../src/image/byte-reader.js';
import { chunked, failure } from '../../support/engine.js';
import { scene } from '../../support/images.js';
import { RAW_CATALOG, rawFile } from '../../support/raw.js';
import { WAV_CODINGS, wavFile } from '../../support/wav.js';

const SAMPLES = [0, 0.5, -0.25, -1, 0.75, 0.125];

async function collect({ samples, ...facts }) {
  const values = [];
  for await (const block of samples) values.push(...block);
  return { ...facts, values };
}

const read = async (file) => collect(await readWav(new ByteReader(chunked(file, [1, 5]))));

test.each(WAV_CODINGS)('WAV in %s, plain and extensible', async (coding) => {
  for (const extensible of [false, true]) {
    expect(await read(wavFile(SAMPLES, { coding, channels: 2, extensible }))).toEqual({
      rate: 8000,
      channels: 2,
      values: SAMPLES,
    });
  }
});

test('a WAV that was streamed without its length is read to its end', async () => {
  const file = wavFile(SAMPLES);
  file.writeUInt32LE(0xffffffff, file.indexOf('data') + 4);
  expect((await read(file)).values).toEqual(SAMPLES);
});

test('a bad WAV says what is wrong', async () => {
  await expect(read(wavFile(SAMPLES).subarray(0, -3))).rejects.toThrow(/WAV file is truncated/);
  await expect(read(wavFile(SAMPLES).subarray(0, 25))).rejects.toThrow(/WAV file is truncated/);
  await expect(read(wavFile(SAMPLES, { channels: 6 }))).rejects.toThrow(/6 channels/);
  await expect(read(Buffer.from('ID3 and then some'))).rejects.toThrow(/not a WAV/);
});

test('a tone starts at the phase where the one before it ended', async () => {
  const { values } = await collect(
    soundOfTones([
      { hertz: 441, amplitude: 0.5, seconds: 25 / 44_100 },
      { hertz: 882, amplitude: 1, seconds: 0.01 },
    ]),
  );
  expect(values).toHaveLength(25 + 441);
  expect(values[10]).toBeCloseTo(0.5 * Math.sin((2 * Math.PI * 10) / 100));
  expect(values[25]).toBeCloseTo(1);
  expect(values[50]).toBeCloseTo(-1);
});

test('without ffmpeg, MP4 says how to get it', async () => {
  const error = await failure(rawFile(scene(8, 8)), 'format=mp4', {
    catalog: RAW_CATALOG,
    ffmpeg: 'no-such-program',
  });
  expect(error).toMatchObject({ code: 'not_installed', message: expect.stringContaining('SCANLINE_FFMPEG') });
});
