import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { transformed } from '../support/engine.js';
import { decodeFrames, stacked } from '../support/frames.js';
import { fromPixels, maxDifference, paint, pixelsOf, scene } from '../support/images.js';

const pipe = (command, input) => execFileSync(command.split(' ')[0], command.split(' ').slice(1), { input });
const pngOf = (channels) =>
  fromPixels(scene(323, 215, channels))
    .png()
    .toBuffer();

describe('pngcheck', () => {
  it.each([
    [1, 'depth=1'],
    [1, 'depth=4&dpi=300'],
    [2, 'depth=16'],
    [3, 'effort=0&title=Caf%C3%A9&author=%E5%8C%97%00%0D'],
    [4, 'effort=10'],
    [4, 'colors=13'],
  ])('accepts %i channels with %s', async (channels, query) => {
    expect(pipe('pngcheck', await transformed(await pngOf(channels), query)).toString()).toMatch(/^OK/m);
  });

  it('accepts a kept profile and EXIF data', async () => {
    const input = await sharp(await pngOf(3))
      .withIccProfile('p3')
      .withExif({ IFD0: { Make: 'Pinhole' } })
      .png()
      .toBuffer();
    expect(pipe('pngcheck -v', await transformed(input, 'metadata=keep')).toString()).toMatch(
      /iCCP.*eXIf.*No errors/s,
    );
  });
});

describe('ffmpeg', () => {
  it.each(['format=png', 'format=png&colors=4'])(
    'plays the animation of %s as we wrote it',
    async (query) => {
      const dot = (x, y) => Math.hypot(x - 8 - 7 * Math.floor(y / 20), (y % 20) - 9) < 5;
      const { data, ...size } = paint(37, 60, 4, (x, y) => (dot(x, y) ? [200, 30, 9, 255] : [9, 99, 9, 255]));
      const gif = await sharp(data, { raw: { ...size, pageHeight: 20 } })
        .gif({ delay: 100 })
        .toBuffer();
      const played = pipe(
        'ffmpeg -v fatal -f apng -read_ahead_limit -1 -i cache:pipe:0 -vsync passthrough -f rawvideo -pix_fmt rgba -',
        await transformed(gif, query),
      );
      expect(played.equals(stacked((await decodeFrames(gif)).frames).data)).toBe(true);
    },
  );
});

describe('ImageMagick', () => {
  it.each([3, 4])('exchanges BMP files of %i channels with us', async (channels) => {
    const png = await pngOf(channels);
    const fromOurs = pipe('convert bmp:- png:-', await transformed(png, 'format=bmp'));
    const fromTheirs = await transformed(pipe('convert png:- bmp:-', png), 'format=png');
    for (const file of [fromOurs, fromTheirs])
      expect(maxDifference(await pixelsOf(file), await pixelsOf(png))).toBe(0);
  });
});
