import readExif from 'exif-reader';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { transformed } from '../../support/engine.js';
import { fromPixels, pixelsOf, psnr, scene } from '../../support/images.js';

const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:tiff="http://ns.adobe.com/tiff/1.0/"
 xmlns:exif="http://ns.adobe.com/exif/1.0/" tiff:Orientation="6" exif:GPSLatitude="51,30N">
<dc:rights><rdf:Alt><rdf:li xml:lang="x-default">© A &amp; B</rdf:li></rdf:Alt></dc:rights>
</rdf:Description></rdf:RDF></x:xmpmeta>`;

const file = await fromPixels(scene(90, 60))
  .withMetadata({ orientation: 6 })
  .withExifMerge({
    IFD0: { Copyright: 'All mine', Artist: 'Me', Make: 'Pinhole' },
    IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' },
  })
  .withIccProfile('p3')
  .withXmp(XMP)
  .jpeg({ quality: 95 })
  .toBuffer();

describe.each(['jpeg', 'png', 'webp', 'avif'])('as %s', (format) => {
  const convert = (query) => transformed(file, `w=30&q=95&format=${format}&${query}`);
  const metadataOf = async (query) => sharp(await convert(query)).metadata();

  test('nothing is kept by default', async () => {
    const { exif, xmp, icc } = await metadataOf('');
    expect([exif, xmp, icc]).toEqual([undefined, undefined, undefined]);
  });

  test('keep carries the profile, EXIF and XMP, with the orientation reset, and looks the same', async () => {
    const { exif, xmp, icc } = await metadataOf('metadata=keep');
    expect(icc).toEqual((await sharp(file).metadata()).icc);
    expect(readExif(exif)).toMatchObject({
      Image: { Orientation: 1, Make: 'Pinhole' },
      Photo: { PixelXDimension: 30, PixelYDimension: 45 },
      GPSInfo: { GPSLatitudeRef: 'N' },
    });
    expect(xmp.toString()).toBe(XMP.replace('Orientation="6"', 'Orientation="1"'));
    expect(
      psnr(await pixelsOf(await convert('metadata=keep')), await pixelsOf(await convert(''))),
    ).toBeGreaterThan(38);
  });

  test('copyright carries the credits alone', async () => {
    const { exif, xmp, icc } = await metadataOf('metadata=copyright');
    expect(readExif(exif)).toEqual({ bigEndian: true, Image: { Artist: 'Me', Copyright: 'All mine' } });
    expect(xmp.toString()).toContain('© A &amp; B');
    expect(xmp.toString()).not.toContain('GPS');
    expect(icc).toBeUndefined();
  });
});

test('a colour profile is not written on a picture that has turned grey', async () => {
  expect((await sharp(await transformed(file, 'gray&metadata=keep')).metadata()).icc).toBeUndefined();
});
