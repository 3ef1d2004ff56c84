import { deflateSync } from 'node:zlib';
import readExif from 'exif-reader';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { box } from '../../../src/isobmff/boxes.js';
import { chunked, failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, scene } from '../../support/images.js';
import { chunksOf, pngOf } from '../../support/png.js';
import * as webp from '../../support/webp.js';
import { packetOf, withSegments } from '../../support/xmp.js';

const picture = () => fromPixels(scene(24, 16));
const [png, jpeg, gif, avif, tiff, lossy] = await Promise.all(
  ['png', 'jpeg', 'gif', 'avif', 'tiff', 'webp'].map((format) => picture().toFormat(format).toBuffer()),
);

function pngWith(before, after = []) {
  const [header, ...rest] = chunksOf(png);
  return pngOf([header, ...before, ...rest.slice(0, -1), ...after, ['IEND']]);
}

/** After the global palette. */
function gifWith(extension) {
  const at = 13 + 3 * 2 ** ((gif[10] & 7) + 1);
  return Buffer.concat([gif.subarray(0, at), Buffer.from(extension, 'latin1'), gif.subarray(at)]);
}

const warningsOf = async (...args) => [...(await run(...args)).warnings];
const textsOf = (file) =>
  chunksOf(file)
    .filter(([type]) => /^.[ET]Xt$/.test(type))
    .map(([type, data]) => [type, data.toString('latin1')]);

describe("a PNG's text", () => {
  const file = fixture('kept/png-text-parameters.png');

  test.each(['w=80', ''])('stays under any keyword, with the query "%s"', async (query) => {
    const { data, warnings } = await run(file, `${query}&metadata=keep`);
    expect(textsOf(data)).toEqual([
      ['tEXt', 'parameters\0a red hill, steps 20'],
      ['tEXt', 'workflow\0{"nodes":[]}'],
    ]);
    expect([...warnings]).toEqual([]);
  });

  test.each(['strip', 'copyright'])('goes quietly under %s', async (mode) => {
    const { data, warnings } = await run(file, `metadata=${mode}`);
    expect([textsOf(data), [...warnings]]).toEqual([[], []]);
  });

  test('goes with a warning where it has no place', async () => {
    expect(await warningsOf(file, 'metadata=keep&format=webp')).toEqual(['metadata-dropped']);
  });

  const late = [
    ['tEXt', 'Copyright\0Mine'],
    ['iTXt', 'note\0\0\0de\0Notiz\0Hallo'],
    ['zTXt', `prompt\0\0${deflateSync('a hill').toString('latin1')}`],
  ];

  test('stays if it follows the pixels, however the file is cut', async () => {
    const whole = await transformed(pngWith([], late), 'w=8&metadata=keep');
    expect(textsOf(whole)).toEqual(late);
    expect(await transformed(chunked(pngWith([], late), [1, 7]), 'w=8&metadata=keep')).toEqual(whole);
  });

  test('that follows the pixels is too late under duplex, which warns', async () => {
    const options = { duplex: true };
    expect(await warningsOf(pngWith([], late), 'w=8&metadata=keep', options)).toEqual(['metadata-dropped']);
    expect(await warningsOf(pngWith(late), 'w=8&metadata=keep', options)).toEqual([]);
  });

  test("that is ImageMagick's spelling of EXIF becomes EXIF that describes the result", async () => {
    const { exif } = await sharp(
      await picture()
        .withExif({ IFD0: { Artist: 'Me' } })
        .jpeg()
        .toBuffer(),
    ).metadata();
    const digits = exif.toString('hex').replaceAll(/.{72}/g, '$&\n');
    const raw = ['tEXt', `Raw profile type exif\0\nexif\n     ${exif.length}\n${digits}\n`];
    const result = await transformed(pngWith([raw]), 'w=12&metadata=keep');
    expect(textsOf(result)).toEqual([]);
    expect(readExif((await sharp(result).metadata()).exif)).toMatchObject({
      Image: { Artist: 'Me' },
      Photo: { PixelXDimension: 12 },
    });
  });
});

describe('under keep', () => {
  function tiffWithManifest() {
    const file = Buffer.from(tiff);
    const directory = file.readUInt32LE(4);
    // The last entry is SampleFormat, which has a default.
    file.writeUInt16LE(52545, directory + 2 + 12 * (file.readUInt16LE(directory) - 1));
    return file;
  }
  const svg = (content) =>
    Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">${content}</svg>`);
  const extended = ['VP8X', Buffer.of(0, 0, 0, 0, 23, 0, 0, 15, 0, 0)];
  const uuid = Buffer.from('d8fec3d61b0e483c92975828877ec481', 'hex');
  const jxl = (...boxes) =>
    Buffer.concat([
      box('JXL ', '\r\n\x87\n'),
      box('ftyp', 'jxl \0\0\0\0jxl '),
      ...boxes,
      box('jxlc', fixture('colour/pq.jxl')),
    ]);

  test.each([
    ['JPEG', jpeg, withSegments(jpeg, [0xeb, 'JP\0\x01\0\0\0\x01\0\0\0\x08jumb'])],
    ['PNG', png, pngWith([['caBX', 'manifest']])],
    ['PNG, after its pixels,', png, pngWith([], [['caBX', 'manifest']])],
    ['WebP', lossy, webp.webpOf([extended, ...webp.chunksOf(lossy), ['C2PA', Buffer.from('manifest')]])],
    ['GIF', gif, gifWith('\x21\xff\x0bC2PA_GIF\x01\0\0\x08manifest\0')],
    ['AVIF', avif, Buffer.concat([avif, box('uuid', uuid, 'manifest')])],
    ['TIFF', tiff, tiffWithManifest()],
    ['SVG', svg(''), svg('<metadata><c2pa:manifest xmlns:c2pa="http://c2pa.org/manifest"/></metadata>')],
    ['JPEG XL', jxl(), jxl(box('jumb', 'manifest'))],
  ])('a C2PA manifest in a %s gives a warning, and nothing else does', async (_, plain, signed) => {
    expect(await warningsOf(signed, 'w=8&format=png&metadata=keep')).toEqual(['metadata-dropped']);
    expect(await warningsOf(plain, 'w=8&format=png&metadata=keep')).toEqual([]);
    expect(await warningsOf(signed, 'w=8&format=png&metadata=copyright')).toEqual([]);
    expect(await warningsOf(signed, 'w=8&format=png')).toEqual([]);
  });

  test('a thumbnail that is removed gives a warning', async () => {
    expect(await warningsOf(fixture('metadata/xmp-thumb.jpg'), 'metadata=keep')).toEqual([
      'metadata-dropped',
    ]);
  });

  test.each(['iptc.jpg', 'dpi300.jpg'])('%s loses nothing, and gives none', async (name) => {
    expect(await warningsOf(fixture(`metadata/${name}`), 'w=8&metadata=keep')).toEqual([]);
  });
});

describe('metadata over the limit', async () => {
  const limits = { ...DEFAULT_LIMITS, maxMetadataBytes: 3000 };
  const long = 'a'.repeat(4000);
  const withXmp = (format) =>
    picture()
      .withXmp(packetOf(`xmlns:my="urn:my" my:long="${long}"`))
      .toFormat(format)
      .toBuffer();

  test('is skipped in a PNG with 20 MB of XMP', async () => {
    const result = await run(fixture('kept/png-huge-xmp.png'), 'format=png');
    expect(result).toMatchObject({ width: 160, height: 120, warnings: new Set() });
  });

  test.each([
    ['XMP in a PNG', await withXmp('png')],
    ['XMP in a WebP', await withXmp('webp')],
    ['XMP in an AVIF', await withXmp('avif')],
    ['XMP in a TIFF', await withXmp('tiff')],
    ['text in a PNG', pngWith([['zTXt', 'Title\0\0', deflateSync(long)]])],
    ['a comment in a JPEG', withSegments(jpeg, [0xfe, long])],
    ['a comment in a GIF', gifWith(`\x21\xfe${`\x64${long.slice(0, 100)}`.repeat(40)}\0`)],
    ['a comment in a PGM', Buffer.from(`P2 #${long}\n24 1 9 ${'1 '.repeat(24)}`)],
  ])('such as %s is refused only where the result would carry it', async (_, file) => {
    expect(await run(file, 'format=png', { limits })).toMatchObject({ width: 24, warnings: new Set() });
    expect(await runInfo([file], 'full', { limits })).toMatchObject({ width: 24 });
    expect(await warningsOf(file, 'format=bmp&metadata=keep', { limits })).toEqual(['metadata-dropped']);
    expect(await failure(file, 'format=png&metadata=keep', { limits })).toMatchObject({
      code: 'too_large',
      message: expect.stringContaining('SCANLINE_MAX_METADATA_BYTES'),
    });
  });

  test('makes info partial', async () => {
    const file = withSegments(jpeg, [0xfe, long]);
    expect(await runInfo([file], 'header', { limits })).toMatchObject({ metadata: {}, partial: true });
  });

  test.each(['png', 'webp'])('still turns a %s, if it is EXIF', async (format) => {
    const file = await picture()
      .withMetadata({ orientation: 6 })
      .withExifMerge({ IFD0: { ImageDescription: long } })
      .toFormat(format)
      .toBuffer();
    expect(await run(file, '', { limits })).toMatchObject({ width: 16, height: 24 });
  });
});

describe('a DNG', () => {
  const file = fixture('kept/raw.dng');

  test.each(['header', 'full'] as const)('has the size of its image in %s detail', async (detail) => {
    expect(await runInfo([file], detail)).toMatchObject({ width: 160, height: 120 });
  });

  test('never has that of its thumbnail, wherever it is cut', async () => {
    for (let length = file.length - 400; length < file.length; length += 3) {
      const width = await runInfo([file.subarray(0, length)], 'header').then(
        (info) => info.width,
        (error) => error.code,
      );
      expect([160, 'corrupt_image']).toContain(width);
    }
  });
});
