import { describe, expect, it } from 'vitest';
import { runInfo } from '../../src/engine/info.js';
import { corpusFile } from '../support/corpus.js';

const rows = corpusFile('probe/expected.tsv')
  .toString()
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'));
const ERRORS = { 'size-not-found': 'corrupt_image', 'unknown-type': 'unsupported_format' };

describe('info', () => {
  it.each(rows)(
    'gives what is expected of %s',
    async (name, format, width, height, animated, orientation, result) => {
      const info = runInfo([corpusFile('probe', name)], 'header');
      if (result !== 'size') return expect(info).rejects.toMatchObject({ code: ERRORS[result] });
      const stated = Object.entries({ width, height, animated, orientation }).filter(
        ([, value]) => value !== '-',
      );
      const facts = Object.fromEntries(stated.map(([key, value]) => [key, JSON.parse(value)]));
      expect(await info).toMatchObject({ ...facts, ...(format !== '-' && { format }) });
    },
  );

  it.each([
    ['psd/4x4_16bit_rgb.psd', { width: 4, height: 4, bitDepth: 16, colorSpace: 'srgb' }],
    ['psd/4x4_8bit_grayscale.psd', { channels: 1, colorSpace: 'gray' }],
    ['psd/4x4_8bit_index_color.psd', { channels: 3, alpha: false }],
    ['psd/4x4_8bit_rgba.psd', { channels: 4, alpha: true }],
    ['qoi/hopper.qoi', { width: 128, height: 128, alpha: false }],
    ['qoi/pil123rgba.qoi', { width: 162, height: 150, alpha: true }],
  ])('describes %s', async (name, facts) => {
    expect(await runInfo([corpusFile(name)], 'header')).toMatchObject(facts);
  });

  it('gives the EXIF tags of a photo in full detail', async () => {
    const { exif } = await runInfo([corpusFile('camera/DSCN0010.jpg')], 'full');
    expect(exif).toMatchObject({ Image: { Make: 'NIKON' }, GPSInfo: { GPSLatitudeRef: 'N' } });
  });
});
