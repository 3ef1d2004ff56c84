import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runInfo } from '../../src/engine/info.js';
import { samplesOf } from '../../src/image/raster.js';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { failure, transformed } from '../support/engine.js';
import { decodeFrames } from '../support/frames.js';
import { maxDifference, paint, pixelsOf } from '../support/images.js';

/** RGBA at the file's own precision. */
async function rgbaOf(file) {
  const [frame] = (await decodeFrames(file)).frames;
  const top = frame.layout === 'float' ? 65_535 : 255;
  const samples = [...samplesOf({ shape: frame, data: frame.data })];
  const levels = top === 255 ? samples : samples.map((sample) => Math.round(sample * top));
  return Array.from({ length: frame.width * frame.height }, (_, index) => {
    const pixel = levels.slice(index * frame.channels, (index + 1) * frame.channels);
    const alpha = frame.channels % 2 ? top : pixel.pop();
    return [pixel[0], pixel[1] ?? pixel[0], pixel[2] ?? pixel[0], alpha];
  }).flat();
}

describe('PngSuite', () => {
  it.each(corpusFiles('png/pngsuite', /^[^x].*\.png$/))('reads %s and writes it back', async (name) => {
    const expected = JSON.parse(corpusFile('png/pngsuite-rgba', `${basename(name, '.png')}.json`));
    expect(await rgbaOf(corpusFile(name))).toEqual(expected);
    expect(
      await rgbaOf(await transformed(corpusFile(name), 'format=png&orient=false&profile=ignore')),
    ).toEqual(expected);
  });

  it.each(corpusFiles('png/pngsuite', /^x.*\.png$/))('refuses %s', async (name) => {
    const { code } = await failure(corpusFile(name), 'format=png');
    expect(code).toBe(/x(s\d|cr|lf)n/.test(name) ? 'unsupported_format' : 'corrupt_image');
  });
});

describe('APNG', () => {
  const GREEN = [0, 255, 0, 255];
  const framesOf = async (file) => (await decodeFrames(file)).frames;

  it.each([
    ['blend_op_over', GREEN],
    ['dispose_op_background', [0, 0, 0, 0]],
    ['dispose_op_previous', GREEN],
    ['single_frame_default', GREEN],
  ])('ends %s in %j', async (name, colour) => {
    const last = (await framesOf(corpusFile('png/apng', `${name}.png`))).at(-1);
    expect(
      maxDifference(
        last,
        paint(last.width, last.height, 4, () => colour),
      ),
    ).toBe(0);
  });

  it.each(corpusFiles('png/apng', /\.png$/))('writes the frames of %s back', async (name) => {
    const summary = async (file) =>
      (await framesOf(file)).map(({ data, delay }) => [delay, Buffer.from(data).toString('hex')]);
    const frames = await summary(corpusFile(name));
    expect(frames).toHaveLength((await runInfo([corpusFile(name)], 'full')).frames);
    expect(await summary(await transformed(corpusFile(name)))).toEqual(frames);
  });
});

describe('photos and screenshots', () => {
  it.each(corpusFiles('photos', /\.png$/))('keeps the pixels of %s', async (name) => {
    const written = await transformed(corpusFile(name), 'format=png');
    expect(maxDifference(await pixelsOf(written), await pixelsOf(corpusFile(name)))).toBe(0);
  });
});
