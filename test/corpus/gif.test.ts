import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { failure, transformed } from '../support/engine.js';
import { decodeFrames, stacked, visibleRgba } from '../support/frames.js';
import { maxDifference, pixelsOf, psnr } from '../support/images.js';

const suiteFile = (name) => corpusFile('gif/suite', name);

function readConf(name) {
  const sections = {};
  let section;
  for (const line of suiteFile(`${name}.conf`).toString().split('\n')) {
    const [, title, key, value] = /^\[(.*)\]|^([\w-]+) =\s*(.*)/.exec(line) ?? [];
    if (title) section = sections[title] = {};
    if (key) section[key] = value;
  }
  return sections;
}

/** Browsers show every image of these files as a frame, and so do we. These are the frames that the suite expects. */
const AS_IN_BROWSERS = { 'images-overlap': [1], 'animation-multi-image-explicit-zero-delay': [0, 2, 4, 6] };

const cases = suiteFile('TESTS').toString().trim().split('\n');
const hasPicture = (name) => readConf(name).config.frames !== '';
const animationOf = async (file) => visibleRgba(await pixelsOf(sharp(file, { animated: true })));

describe('the GIF test suite', () => {
  it.each(cases.filter(hasPicture))('decodes %s', async (name) => {
    const { config, ...sections } = readConf(name);
    const { header, frames: all } = await decodeFrames(suiteFile(config.input));
    const frames = AS_IN_BROWSERS[name]?.map((index) => all[index]) ?? all;
    const expected = config.frames.split(',').map((frame) => sections[frame]);
    expect([header.width, header.height]).toEqual([Number(config.width), Number(config.height)]);
    expect(frames.map(({ delay }) => delay)).toEqual(expected.map(({ delay = 0 }) => delay * 10));
    const data = Buffer.concat(expected.map(({ pixels }) => suiteFile(pixels)));
    expect(maxDifference(stacked(frames), visibleRgba({ ...stacked(frames), data }))).toBe(0);
    const loop = config['loop-count'];
    if (name !== 'gif87a-animation')
      expect(header.loop ?? 1).toBe(loop === 'infinite' ? 0 : Number(loop) + 1);
    if (/^'Hello/.test(config.comment)) expect(`'${header.metadata.text.comment}'`).toBe(config.comment);
    for (const [key, field] of [
      ['xmp-data', 'xmp'],
      ['color-profile', 'profile'],
    ]) {
      if (config[key]?.startsWith('empty')) expect(header.metadata[field]).toBeUndefined();
      else if (config[key]) expect(suiteFile(config[key]).equals(header.metadata[field])).toBe(true);
    }
  });

  // Plain text is skipped, as in browsers, which leaves that file's image.
  it.each(cases.filter((name) => !hasPicture(name) && name !== 'plain-text'))('refuses %s', async (name) => {
    const { code } = await failure(suiteFile(`${name}.gif`), 'format=gif');
    expect(code).toBe(name === 'max-size' ? 'too_large' : 'corrupt_image');
  });
});

describe.each([...corpusFiles('gif/animated', /\.gif$/), 'probe/animated_without_gct.gif'])('%s', (name) => {
  const file = corpusFile(name);

  it('decodes as sharp does', async () => {
    const { header, frames } = await decodeFrames(file);
    const { delay, loop } = await sharp(file).metadata();
    expect({ delay: frames.map((frame) => frame.delay), loop: header.loop }).toEqual({ delay, loop });
    expect(maxDifference(stacked(frames), await animationOf(file))).toBe(0);
  });

  it('is written again with its timing, its pictures and about its size', async () => {
    const written = await transformed(file, '');
    const { delay, loop } = await sharp(file).metadata();
    expect(await sharp(written).metadata()).toMatchObject({ delay, loop });
    expect(psnr(await animationOf(written), await animationOf(file))).toBeGreaterThan(50);
    expect(written.length).toBeLessThan(file.length * 1.1);
  });
});
