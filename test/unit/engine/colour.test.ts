import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { CURVES, GAMUTS } from '../../../src/colour/code-points.js';
import { buildProfile } from '../../../src/colour/icc/build.js';
import { conversionFor } from '../../../src/colour/icc/convert.js';
import { readProfile } from '../../../src/colour/icc/profile.js';
import { transformed } from '../../support/engine.js';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf, psnr, scene } from '../../support/images.js';

const photo = scene(96, 64);
const result = async (file, query = 'format=png') => pixelsOf(await transformed(file, query));

/** The JPEG with the profile put in, and its pixels as they are. */
function withProfile(jpeg, profile) {
  const head = Buffer.from('\xff\xe2..ICC_PROFILE\0\x01\x01', 'latin1');
  head.writeUInt16BE(profile.length + 16, 2);
  return Buffer.concat([jpeg.subarray(0, 2), head, profile, jpeg.subarray(2)]);
}

const sharpProfile = async (name) =>
  (await sharp(await fromPixels(photo).withIccProfile(name).jpeg().toBuffer()).metadata()).icc;

describe('profiles are applied as Little CMS in sharp applies them', () => {
  test.each([3, 4])('Display P3 with %i channels', async (channels) => {
    const file = await fromPixels(scene(96, 64, channels))
      .withIccProfile('p3')
      .png()
      .toBuffer();
    expect(maxDifference(await result(file), await pixelsOf(file))).toBeLessThanOrEqual(1);
    expect(
      maxDifference(await result(file), await pixelsOf(sharp(file, { ignoreIcc: true }))),
    ).toBeGreaterThan(10);
  });

  test('Display P3 at 16 bits', async () => {
    const file = await fromPixels(photo).toColourspace('rgb16').withIccProfile('p3').png().toBuffer();
    const expected = await pixelsOf(sharp(file).withIccProfile('srgb'));
    expect(maxDifference(await result(file, 'format=png&depth=8'), expected)).toBeLessThanOrEqual(2);
  });

  test('CMYK, by its look-up table', async () => {
    const file = await fromPixels(photo).withIccProfile('cmyk').jpeg({ quality: 100 }).toBuffer();
    expect(psnr(await result(file), await pixelsOf(file))).toBeGreaterThan(40);
  });

  test.each([9, 12])('our own profile for the primaries numbered %i', async (code) => {
    const file = withProfile(
      await fromPixels(photo).jpeg({ chromaSubsampling: '4:4:4' }).toBuffer(),
      buildProfile(CURVES.get(13), GAMUTS.get(code)),
    );
    expect(psnr(await result(file), await pixelsOf(file))).toBeGreaterThan(45);
    expect(psnr(await result(file), photo)).toBeLessThan(33);
  });
});

test('a grey profile with linear light brightens the stored greys', async () => {
  const profile = Buffer.alloc(160);
  profile.write('mntrGRAYXYZ ', 12);
  profile.write('acsp', 36);
  profile.write('\0\0\0\x01kTRC\0\0\0\x90\0\0\0\x0ccurv', 128, 'latin1');
  const file = withProfile(
    await fromPixels(paint(8, 8, 1, () => [128]))
      .jpeg()
      .toBuffer(),
    profile,
  );
  expect(pixelAt(await result(file), 0, 0)).toEqual([188, 188, 188]);
});

test('an sRGB profile needs no conversion', async () => {
  const bytes = await sharpProfile('srgb');
  expect(await conversionFor(bytes, readProfile(bytes))).toBeUndefined();
});

test('a profile that is broken or for other pixels is ignored', async () => {
  const jpeg = await fromPixels(photo).jpeg().toBuffer();
  const p3 = await sharpProfile('p3');
  const withTable = Buffer.from(p3.toString('latin1').replace('cprt', 'A2B0'), 'latin1');
  const forInk = Buffer.from(p3.toString('latin1').replace('RGB ', 'CMYK'), 'latin1');
  for (const profile of [p3.subarray(0, 200), Buffer.alloc(500, 7), withTable, forInk]) {
    expect(maxDifference(await result(withProfile(jpeg, profile)), await result(jpeg))).toBe(0);
  }
});
