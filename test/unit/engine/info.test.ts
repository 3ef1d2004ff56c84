import { describe, expect, it } from 'vitest';
import { exifFacts } from '../../../src/metadata/exif-facts.js';
import { runInfo } from '../../../src/engine/info.js';
import { failure } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';
import sharp from 'sharp';

const image = () => fromPixels(scene(40, 30));
const gif = await image().gif({ effort: 1 }).toBuffer();

describe('info', () => {
  it('answers in part when the input ends after the size', async () => {
    expect(await runInfo([gif.subarray(0, 13)], 'header')).toMatchObject({
      width: 40,
      height: 30,
      partial: true,
    });
    expect(await runInfo([gif], 'header')).not.toHaveProperty('partial');
    await expect(runInfo([gif.subarray(0, 9)], 'header')).rejects.toMatchObject({ code: 'corrupt_image' });
    await expect(runInfo([gif.subarray(0, 99)], 'full')).rejects.toMatchObject({ code: 'corrupt_image' });
  });

  it('answers in part when the input stalls after the size', async () => {
    async function* stalling() {
      yield gif.subarray(0, 33);
      await new Promise(() => undefined);
    }
    expect(await runInfo(stalling(), 'header')).toMatchObject({ format: 'gif', width: 40, partial: true });
  });

  it('reads the headers of QOI, whose pixels are refused, and of PSD', async () => {
    const qoi = Buffer.from('716f6966' + '00000102' + '00000003' + '0400', 'hex');
    expect(await runInfo([qoi], 'header')).toMatchObject({
      format: 'qoi',
      width: 258,
      height: 3,
      alpha: true,
    });
    const psd = Buffer.from(
      '38425053 0001 000000000000 0005 00000007 00000009 0010 0004 00000000 0000001c'.replaceAll(' ', '') +
        '3842494d 03ed 0000 00000001 ff00 3842494d 040f 0000 00000002 0000'.replaceAll(' ', ''),
      'hex',
    );
    const facts = {
      width: 9,
      height: 7,
      channels: 5,
      bitDepth: 16,
      alpha: true,
      colorSpace: 'cmyk',
      icc: true,
    };
    expect(await runInfo([psd], 'header')).toMatchObject(facts);
    expect((await failure(qoi, '')).code).toBe('unsupported_format');
  });
});

describe('EXIF facts', () => {
  it('are plain JSON', async () => {
    const tags = { IFD0: { Make: 'Acme' }, IFD2: { DateTimeOriginal: '2020:02:03 04:05:06' } };
    const { exif } = await sharp(await image().withExif(tags).jpeg().toBuffer()).metadata();
    const facts = await exifFacts(exif.subarray(6));
    expect(facts).toMatchObject({
      Image: { Make: 'Acme' },
      Photo: {
        DateTimeOriginal: '2020-02-03T04:05:06',
        ExifVersion: '0210',
        ComponentsConfiguration: [1, 2, 3, 0],
      },
    });
    expect(JSON.parse(JSON.stringify(facts))).toStrictEqual(facts);
  });

  it.each([1, 2])('are absent if every tag of type %i claims the whole block', async (type) => {
    const exif = Buffer.alloc(65_000);
    exif.write('II*\0\x08\0\0\0\x88\x13', 'latin1');
    for (let tag = 0; tag < 5000; tag++) exif.set([tag, tag >> 8, type, 0, 0xff, 0xff], 10 + tag * 12);
    expect(await exifFacts(exif)).toBeUndefined();
  });
});
