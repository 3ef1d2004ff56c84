import readExif from 'exif-reader';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { VERSION } from '../../../src/engine/version.js';
import { TEXT_FIELDS } from '../../../src/image/header.js';
import { NO_EXIF, parseExif, writeExif } from '../../../src/metadata/exif-block.js';
import { exifForResult } from '../../../src/metadata/exif.js';
import { bytesField, Type } from '../../../src/metadata/fields.js';
import { xmpText, xmpWithText } from '../../../src/metadata/xmp.js';
import { parseQuery } from '../../../src/query/parse.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, scene } from '../../support/images.js';

const image = () => fromPixels(scene(24, 16));
const plain = await image().png().toBuffer();
const infoOf = (file, detail = 'header') => runInfo([file], detail);
const warningsOf = async (file, query) => [...(await run(file, query)).warnings];
const packet = (body) =>
  `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">${body}</rdf:RDF></x:xmpmeta>`;

/** The formats that hold text fields as XMP. */
const WITH_XMP = ['tiff', 'webp', 'avif', 'jxl'];

describe.each(WITH_XMP)('text in %s', (format) => {
  const text = Object.fromEntries(
    TEXT_FIELDS.map((field) => [field, `${field} <猫> &amp; dc:source="x"\r\n</rdf:RDF> $&`]),
  );

  test('is read back, and kept on the way to another format', async () => {
    const { data, warnings } = await run(plain, `format=${format}&${new URLSearchParams(text)}`);
    expect([...warnings]).toEqual([]);
    expect((await infoOf(data)).metadata).toEqual(text);
    expect((await infoOf(await transformed(data, 'format=png&metadata=keep'))).metadata).toEqual(text);
    const retitled = await transformed(data, 'metadata=keep&title=New&created=2020-02-03');
    expect((await infoOf(retitled)).metadata).toEqual({ ...text, title: 'New', created: '2020-02-03' });
  });

  test('holds a recipe that replays', async () => {
    const result = await transformed(plain, `w=9&format=${format}&recipe=true`);
    expect(await transformed(plain, (await infoOf(result)).metadata.source)).toEqual(result);
  });
});

test("XMP's attributes, lists and references are read", () => {
  const xmp = Buffer.from(
    packet(`<rdf:Description xmp:CreatorTool='A &#x26; B'><dc:creator><rdf:Seq><rdf:li>One</rdf:li>
      <rdf:li>Tw&#246;</rdf:li></rdf:Seq></dc:creator><dc:title><rdf:Alt><rdf:li xml:lang="x-default"/></rdf:Alt></dc:title></rdf:Description>`),
  );
  expect(xmpText(xmp)).toEqual({ software: 'A & B', author: 'One\nTwö' });
  expect(xmpText(xmpWithText(xmp, { software: 'C\0' }))).toEqual({ software: 'C\ufffd', author: 'One\nTwö' });
});

test.each([
  ['format=bmp&title=x', ['metadata-dropped']],
  ['format=pbm&dpi=300', ['metadata-dropped']],
  ['format=eps&comment=x', ['metadata-dropped']],
  ['format=eps&title=x&dpi=300', []],
  ['format=bmp&metadata=keep&dpi=300', []],
])('%s warns with %j', async (query, warnings) =>
  expect(await warningsOf(await transformed(plain, ''), query)).toEqual(warnings),
);

test('created=now and software=auto are filled in, but not in the canonical query', async () => {
  const query = 'created=now&software=auto';
  const { created, software } = (await infoOf(await transformed(plain, query))).metadata;
  expect(Math.abs(Date.parse(created) - Date.now())).toBeLessThan(600_000);
  expect(software).toBe(`Scanline ${VERSION}`);
  expect(parseQuery(query).recipe.canonical).toBe(query);
});

describe.each(['keep', 'copyright'])("metadata=%s carries IPTC's credits", (policy) => {
  const convert = (format) => run(fixture('metadata/iptc.jpg'), `w=48&metadata=${policy}&format=${format}`);
  const credits = { author: 'A. Photographer', copyright: '(c) Example Agency' };

  test.each(['jpeg', 'tiff'])('as they are in %s', async (format) => {
    const iptc = (await sharp((await convert(format)).data).metadata()).iptc.toString('latin1');
    for (const credit of Object.values(credits)) expect(iptc).toContain(credit);
    expect(iptc.includes('Example Wire')).toBe(policy === 'keep');
  });

  test('as XMP in PNG', async () =>
    expect(xmpText((await sharp((await convert('png')).data).metadata()).xmp)).toEqual(credits));

  test('as comments in Netpbm', async () => {
    const { data, warnings } = await convert('ppm');
    expect((await infoOf(data)).metadata).toEqual(credits);
    expect(warnings.has('metadata-dropped')).toBe(policy === 'keep');
  });
});

test('EXIF goes into a TIFF and comes out again', async () => {
  const tags = {
    IFD0: { Artist: 'Me', Make: 'Pinhole' },
    IFD2: { FNumber: '28/10' },
    IFD3: { GPSLatitudeRef: 'N' },
  };
  const tiff = await transformed(await image().withExif(tags).jpeg().toBuffer(), 'format=tiff&metadata=keep');
  const facts = { Image: tags.IFD0, Photo: { FNumber: 2.8 }, GPSInfo: tags.IFD3 };
  const exifIn = async (policy) =>
    readExif((await sharp(await transformed(tiff, `format=jpeg&metadata=${policy}`)).metadata()).exif);
  expect(readExif(tiff)).toMatchObject(facts);
  expect((await infoOf(tiff, 'full')).exif).toMatchObject(facts);
  expect(await exifIn('keep')).toMatchObject(facts);
  expect((await exifIn('copyright')).Image).toEqual({ Artist: 'Me' });
});

describe('density', () => {
  test.each(['jpeg', 'png', 'bmp', ...WITH_XMP])('is kept and set in %s', async (format) => {
    const densityAfter = async (query) =>
      (await infoOf(await transformed(fixture('metadata/dpi300.jpg'), `format=${format}&${query}`))).density;
    expect([await densityAfter('metadata=keep'), await densityAfter('dpi=150')]).toEqual([300, 150]);
    expect(await densityAfter('')).not.toBe(300);
  });

  test('is set in EXIF and XMP too', async () => {
    const xmp = packet(
      '<rdf:Description tiff:XResolution="720000/10000"><tiff:ResolutionUnit>3</tiff:ResolutionUnit></rdf:Description>',
    );
    const file = await image().withMetadata({ density: 72 }).withXmp(xmp).jpeg().toBuffer();
    expect((await infoOf(file)).density).toBe(72);
    const result = await sharp(await transformed(file, 'metadata=keep&dpi=600')).metadata();
    expect(readExif(result.exif).Image).toMatchObject({
      XResolution: 600,
      YResolution: 600,
      ResolutionUnit: 2,
    });
    expect(result.xmp.toString()).toBe(xmp.replace('720000/10000', '600/1').replace('>3<', '>2<'));
  });

  test("makes a fax's pixels square, unless the stored ones are asked for", async () => {
    const fax = fixture('metadata/fax-204x98.tif');
    const square = { width: 408, height: 408, density: 204 };
    expect(await infoOf(fax)).toMatchObject(square);
    expect(await infoOf(await transformed(fax, 'format=png&metadata=keep'))).toMatchObject(square);
    expect(await run(fax, 'w=100')).toMatchObject({ width: 100, height: 100 });
    expect(await run(fax, 'orient=false')).toMatchObject({ width: 408, height: 196 });
  });

  test.each([
    [24, 16],
    [72, 1],
    [300, 299],
  ])('of %i by %i is no reason to stretch', async (x, y) => {
    const file = await transformed(plain, 'format=jpeg&dpi=1');
    file.writeUInt32BE(0x10000 * x + y, 14);
    expect(await run(file, '')).toMatchObject({ width: 24, height: 16 });
  });
});

describe('no thumbnail survives', () => {
  const size = { width: 1, height: 1 };
  const withNote = (note) =>
    writeExif({
      ...NO_EXIF,
      main: [bytesField(0x010f, Type.Ascii, Buffer.from('Pinhole\0'))],
      photo: [{ ...bytesField(0x927c, Type.Undefined, note), offset: 200 }],
    });

  test('in XMP', async () => {
    const { xmp } = await sharp(
      await transformed(fixture('metadata/xmp-thumb.jpg'), 'metadata=keep&crop=0,0,8,8'),
    ).metadata();
    expect(xmp.toString()).toContain('rdf:RDF');
    expect(xmp.toString()).not.toMatch(/Thumbnails|\/9j\//);
  });

  test('in the bytes that EXIF leads to, or leaves unused', () => {
    const kept = exifForResult(
      Buffer.concat([withNote(Buffer.from('settings')), Buffer.from('secret')]),
      size,
      1,
    );
    expect(Buffer.from(kept).includes('secret')).toBe(false);
    expect(Buffer.from(kept).indexOf('settings')).toBe(200);
  });

  test('in a maker note', () => {
    const { main, photo } = parseExif(exifForResult(withNote(fixture('round.jpg')), size, 1));
    expect([main.length, photo.length]).toEqual([1, 0]);
  });
});
