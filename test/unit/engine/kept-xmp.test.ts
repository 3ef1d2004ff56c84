import { parseXml } from '@rgrove/parse-xml';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, scene } from '../../support/images.js';
import { packetOf } from '../../support/xmp.js';

const tagged = (xmp, format = 'jpeg', orientation = 1) =>
  fromPixels(scene(200, 100)).withMetadata({ orientation }).withXmp(xmp).toFormat(format).toBuffer();

/** The result's packet, which must be well-formed. */
async function kept(file, query) {
  const { data, warnings } = await run(file, `metadata=keep&${query}`);
  const xmp = (await sharp(data).metadata()).xmp.toString();
  parseXml(xmp);
  return { xmp, warnings: [...warnings] };
}

describe('what lay beside the picture', () => {
  test.each(['motion-photo.jpg', 'ultra-hdr.jpg'])('is not announced in the result of %s', async (name) => {
    for (const query of ['w=80', '', 'format=webp']) {
      const { xmp, warnings } = await kept(fixture(`kept/${name}`), query);
      expect(xmp).toContain('Example rights');
      expect(xmp).not.toMatch(/Motion|GainMap|hdrgm|container/i);
      expect(warnings).toEqual(['metadata-dropped']);
    }
  });

  test('is known by its namespace, under any prefix and in either form', async () => {
    const camera = 'xmlns:c="http://ns.google.com/photos/1.0/camera/"';
    const rest = '<!-- <c:MotionPhoto> --><c:BurstID>a > b</c:BurstID>';
    const depth = '<d:Near xmlns:d="http://ns.google.com/photos/1.0/depthmap/"><d:Near>1</d:Near></d:Near>';
    const file = await tagged(
      packetOf(`${camera} c:MicroVideo = '1'`, `${depth}${rest}<c:MicroVideoOffset>9</c:MicroVideoOffset>`),
    );
    expect((await kept(file, 'w=50')).xmp).toBe(packetOf(camera, rest));
  });
});

test('XMP states the size and type of the result', async () => {
  const stating = (width, height, mime, more = '') =>
    packetOf(
      'xmlns:tiff="http://ns.adobe.com/tiff/1.0/" xmlns:exif="http://ns.adobe.com/exif/1.0/" ' +
        `xmlns:dc="http://purl.org/dc/elements/1.1/" tiff:ImageWidth="${width}" dc:format="${mime}"${more}`,
      `<exif:PixelYDimension>${height}</exif:PixelYDimension>`,
    );
  const file = await tagged(stating(200, 100, 'image/jpeg', ' tiff:Compression="6"'));
  expect(await kept(file, 'w=50&format=webp')).toEqual({ xmp: stating(50, 25, 'image/webp'), warnings: [] });
});

describe('a panorama', () => {
  const NAMES = [
    'CroppedAreaImageWidth',
    'CroppedAreaImageHeight',
    'FullPanoWidth',
    'FullPanoHeight',
    'CroppedAreaLeft',
    'CroppedAreaTop',
  ];
  const panorama = (...numbers) =>
    packetOf(
      'xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" GPano:ProjectionType="equirectangular"',
      NAMES.map((name, index) => `<GPano:${name}Pixels>${numbers[index]}</GPano:${name}Pixels>`).join(''),
    );
  const original = panorama(200, 100, 400, 200, 60, 40);

  test.each([
    ['gray', [200, 100, 400, 200, 60, 40]],
    ['w=100', [100, 50, 200, 100, 30, 20]],
    ['crop=20,10,100,60', [100, 60, 400, 200, 80, 50]],
    ['w=50&h=50&fit=cover', [50, 50, 200, 100, 55, 20]],
    ['ops=crop(20,10,100,60),normalize(),resize(50)', [50, 30, 200, 100, 40, 25]],
  ])('is placed anew under %s', async (query, numbers) => {
    expect(await kept(await tagged(original), query)).toEqual({ xmp: panorama(...numbers), warnings: [] });
  });

  test.each(['rotate=90', 'flip=h', 'pad=4', 'rotate=5'])('is none after %s', async (query) => {
    const { xmp, warnings } = await kept(await tagged(original), query);
    expect(xmp).not.toContain('GPano');
    expect(warnings).toEqual(['metadata-dropped']);
  });
});

test.each([
  ['pixel', 'w=50', false],
  ['pixel', 'blur=1', true],
  ['relative', 'w=50', true],
])('an IPTC region whose unit is %s stays under %s: %s', async (unit, query, stays) => {
  const region = packetOf(
    'xmlns:Iptc4xmpExt="http://iptc.org/std/Iptc4xmpExt/2008-02-29/"',
    `<Iptc4xmpExt:ImageRegion rdf:parseType="Resource"><Iptc4xmpExt:rbUnit>${unit}</Iptc4xmpExt:rbUnit></Iptc4xmpExt:ImageRegion>`,
  );
  const { xmp, warnings } = await kept(await tagged(region), query);
  expect([xmp.includes('rbUnit'), warnings]).toEqual([stays, stays ? [] : ['metadata-dropped']]);
});

describe('marked faces', () => {
  const regions = (width, height) =>
    packetOf(
      'xmlns:mwg-rs="http://www.metadataworkinggroup.com/schemas/regions/" xmlns:stDim="urn:dimensions"',
      `<mwg-rs:Regions rdf:parseType="Resource"><mwg-rs:AppliedToDimensions stDim:w="${width}" stDim:h="${height}"/></mwg-rs:Regions>`,
    );

  test('stay under a resize', async () => {
    expect(await kept(await tagged(regions(200, 100)), 'w=50')).toEqual({
      xmp: regions(50, 25),
      warnings: [],
    });
  });

  test.each([
    ['crop=0,0,50,50', 1],
    ['w=50', 6],
  ])('go under %s with the orientation %i, where they would point elsewhere', async (query, orientation) => {
    const { xmp, warnings } = await kept(await tagged(regions(200, 100), 'jpeg', orientation), query);
    expect(xmp).not.toContain('Regions');
    expect(warnings).toEqual(['metadata-dropped']);
  });
});

describe('extended XMP', () => {
  const file = fixture('kept/extended-xmp-rights.jpg');

  test('gives its credits', async () => {
    const { xmp } = await sharp(await transformed(file, 'w=80&metadata=copyright')).metadata();
    expect(xmp.toString()).toContain('Example rights');
  });

  test('is joined to the standard packet', async () => {
    const { xmp, warnings } = await kept(file, 'w=80');
    expect(xmp).toMatch(/xmp:Rating="3".*Example rights/);
    expect(xmp).not.toContain('HasExtendedXMP');
    expect(warnings).toEqual([]);
  });

  test('is left out with a warning if a part is missing', async () => {
    const broken = Buffer.from(file);
    broken.write('0000', broken.lastIndexOf('34F426FD'));
    const { xmp, warnings } = await kept(broken, 'w=80');
    expect(xmp).toContain('xmp:Rating="3"');
    expect(xmp).not.toMatch(/HasExtendedXMP|rights/);
    expect(warnings).toEqual(['metadata-dropped']);
  });

  test('is written for a packet that no segment holds, with the credits in the standard one', async () => {
    const history = `<my:History>${'é step'.repeat(30_000)}</my:History>`;
    const rights = '<dc:rights><rdf:Alt><rdf:li>Mine</rdf:li></rdf:Alt></dc:rights>';
    const long = packetOf('xmlns:my="urn:my" xmlns:dc="http://purl.org/dc/elements/1.1/"', history + rights);
    const { data, warnings } = await run(await tagged(long, 'webp'), 'metadata=keep&format=jpeg');
    expect([...warnings]).toEqual([]);
    expect((await sharp(data).metadata()).xmp.toString()).toContain(rights);
    const { xmp } = await kept(data, 'format=webp');
    expect([xmp.split(history).length, xmp.split(rights).length]).toEqual([2, 2]);
    expect((await runInfo([await transformed(data, 'metadata=keep&format=webp')], 'full')).metadata).toEqual({
      copyright: 'Mine',
    });
  });
});
