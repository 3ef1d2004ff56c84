import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { runInfo } from '../../src/engine/info.js';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { decodedRgba } from '../support/decoded.js';
import { failure } from '../support/engine.js';
import { decodeFrames, visibleRgba } from '../support/frames.js';
import { maxDifference, pixelAt, pixelsOf, psnr } from '../support/images.js';

const reference = async (file, options) =>
  visibleRgba(await pixelsOf(sharp(file, { autoOrient: true, ...options })));
const files = corpusFiles('tiff', /\.tiff?$/);

describe('the TIFF corpus', () => {
  it.each([...files.filter((name) => !/cmyk|jpe?g|planar|2c-8b|RGBa/.test(name)), 'probe/test2.tiff'])(
    'decodes %s as sharp does',
    async (name) => {
      const file = corpusFile(name);
      // sharp drops the low byte of a 16-bit sample, and we round.
      const tolerance = (await runInfo([file], 'header')).bitDepth > 8 ? 1 : 0;
      expect(maxDifference(await decodedRgba(file), await reference(file))).toBeLessThanOrEqual(tolerance);
    },
  );

  it.each(files.filter((name) => /jpe?g/.test(name)))('decodes the JPEG data of %s', async (name) => {
    expect(psnr(await decodedRgba(corpusFile(name)), await reference(corpusFile(name)))).toBeGreaterThan(48);
  });

  it('decodes tiles in separate planes, which sharp refuses, as ImageMagick does', async () => {
    const { data } = await decodedRgba(corpusFile('tiff/tiff_tiled_planar_lzw.tiff'));
    // From: convert FILE -depth 8 rgba:- | sha256sum
    expect(createHash('sha256').update(data).digest('hex')).toMatch(/^0c6b77a1b97b5581/);
  });

  it('decodes planes of grey and associated alpha, which sharp misreads', async () => {
    const image = await decodedRgba(corpusFile('tiff/minisblack-2c-8b-alpha.tiff'));
    // The file holds (0, 0), (88, 183) and (110, 255) at these places.
    expect([11, 13, 15].map((x) => pixelAt(image, x, 10).slice(2))).toEqual([
      [0, 0],
      [123, 183],
      [110, 255],
    ]);
  });

  it('divides 16-bit associated alpha out as sharp does', async () => {
    const file = corpusFile('tiff/tiff_16bit_RGBa.tiff');
    const [frame] = (await decodeFrames(file)).frames;
    const data = Uint8ClampedArray.from(new Float32Array(frame.data.buffer), (value) => value * 255);
    expect(
      maxDifference({ ...frame, data }, await pixelsOf(sharp(file, { ignoreIcc: true }))),
    ).toBeLessThanOrEqual(1);
  });

  it('gives the inks of a CMYK file', async () => {
    const file = corpusFile('tiff/cmyk-3c-8b.tiff');
    const [frame] = (await decodeFrames(file)).frames;
    expect(frame.space).toBe('cmyk');
    expect(file.subarray(8, 8 + 157 * 151 * 4).equals(frame.data)).toBe(true);
  });

  it('selects pages', async () => {
    const file = corpusFile('tiff/multipage.tiff');
    expect(await runInfo([file], 'full')).toMatchObject({ frames: 3, animated: false, width: 10 });
    for (const page of [0, 1, 2])
      expect(maxDifference(await decodedRgba(file, `frame=${page}`), await reference(file, { page }))).toBe(
        0,
      );
    expect((await failure(file, 'frame=3')).message).toMatch(/no frame 3: the image has 3/);
    expect((await failure(file, 'frames=0-2&format=gif')).message).toMatch(/Page 2 is 20x20/);
  });

  it.each(['test.dng', 'a.CR2', 'a.CRW'])('refuses the pixels of %s as camera raw', async (name) => {
    const error = await failure(corpusFile('probe', name), '');
    expect(error).toMatchObject({
      code: 'unsupported_format',
      message: expect.stringContaining('camera raw'),
    });
  });
});
