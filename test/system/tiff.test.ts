import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { decodedRgba } from '../support/decoded.js';
import { transformed } from '../support/engine.js';
import { visibleRgba } from '../support/frames.js';
import { fromPixels, maxDifference, scene } from '../support/images.js';

const [width, height] = [83, 45];
const sources = {
  rgb: await fromPixels(scene(width, height)).png().toBuffer(),
  rgba: await fromPixels(scene(width, height, 4))
    .png()
    .toBuffer(),
};

const convert = (input, words) => execFileSync('convert', ['-', ...words.split(' ')], { input });
const magickPixels = (file) =>
  visibleRgba({ data: convert(file, '-colorspace sRGB -depth 8 rgba:-'), width, height, channels: 4 });

const FLOAT = '-define quantum:format=floating-point';
const TILES = '-define tiff:tile-geometry=32x16';

describe('TIFF files from ImageMagick', () => {
  it.each([
    ['rgb', '-monochrome -compress Fax'],
    ['rgb', '-monochrome -compress Group4 -define tiff:fill-order=lsb'],
    ['rgb', `-monochrome -compress Group4 ${TILES}`],
    ['rgb', '-colorspace Gray -depth 2 -compress LZW'],
    ['rgb', '-colorspace Gray -depth 4'],
    ['rgb', '-colors 13 -type Palette -compress RLE'],
    ['rgb', '-depth 10 -compress None'],
    ['rgb', '-depth 12 -define tiff:endian=msb -compress None'],
    ['rgb', '-depth 16 -define tiff:endian=msb -compress LZW'],
    ['rgb', '-depth 32 -compress Zip'],
    ['rgb', `-depth 16 ${FLOAT} -compress Zip`],
    ['rgb', `-depth 32 ${FLOAT} -compress LZW -define tiff:predictor=3`],
    ['rgb', `-depth 64 ${FLOAT} -define tiff:endian=msb -compress LZW`],
    ['rgb', '-interlace plane -compress LZW -define tiff:rows-per-strip=7'],
    ['rgb', '-colorspace CMYK -depth 16 -compress Zip'],
    ['rgb', '-colorspace Lab -depth 16'],
    ['rgb', '-colorspace Gray -depth 16 -define quantum:format=signed'],
    ['rgba', '-colorspace Lab -depth 16'],
    ['rgba', '-colorspace CMYK -depth 16'],
    ['rgba', `-interlace plane ${TILES} -depth 16 -compress Zip`],
    ['rgba', '-colorspace Gray -compress RLE'],
    ['rgba', '-define tiff:alpha=associated -depth 16'],
  ])('reads %s with %s', async (source, words) => {
    const file = convert(sources[source], `${words} tiff:-`);
    expect(maxDifference(await decodedRgba(file), magickPixels(file))).toBeLessThanOrEqual(1);
  });

  it.each([
    '-compress JPEG -colorspace Gray',
    '-compress JPEG -interlace plane',
    '-compress JPEG -colorspace CMYK',
    `-compress JPEG ${TILES}`,
    '-colorspace YCbCr -compress LZW',
  ])('reads %s', async (words) => {
    const file = convert(sources.rgb, `${words} tiff:-`);
    expect(maxDifference(await decodedRgba(file), magickPixels(file))).toBeLessThanOrEqual(3);
  });

  it.each(['-g3 -2d', '-g3 -2d -fill', '-g3 -fill', '-g4 -minisblack'])(
    'reads pamtotiff %s',
    async (words) => {
      const input = convert(sources.rgb, '-monochrome pbm:-');
      const file = execFileSync('pamtotiff', words.split(' '), { input });
      expect(maxDifference(await decodedRgba(file), magickPixels(input))).toBe(0);
    },
  );

  it.each(['', 'depth=16'])('reads ours back (%s)', async (query) => {
    const file = await transformed(convert(sources.rgba, 'tiff64:-'), query);
    expect(maxDifference(magickPixels(file), magickPixels(sources.rgba))).toBe(0);
  });
});
