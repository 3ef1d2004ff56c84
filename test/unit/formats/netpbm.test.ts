import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { failure, transformed } from '../../support/engine.js';
import { decodeFrames } from '../../support/frames.js';
import { maxDifference, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';
import { RAW_CATALOG, rawFile } from '../../support/raw.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const written = (image, query) => transformed(rawFile(image), query, { catalog: RAW_CATALOG });
const textAfter = async (file, query) => (await transformed(bytes(file), query)).toString('latin1');
const framesOf = async (file) => (await decodeFrames(bytes(file))).frames.map(({ data }) => [...data]);

describe('reading', () => {
  test.each([
    ['no final newline', 'P2\n3 1\n5\n0 2 5'],
    ['CRLF', 'P2\r\n3 1\r\n5\r\n0 2 5\r\n'],
    ['CR', 'P2\r#a\r3 1\r5\r0 2 5\r'],
    ['a byte-order mark and tabs', '\xef\xbb\xbfP2\t3\t1\t5\t0\t02\t5'],
    ['comments everywhere', 'P2#a\n3#b\n1 #c\n5#d\n#e 9\n0#f\n2 5#g'],
    ['raw samples', 'P5 3 1 5\n\0\x02\x05'],
    ['raw samples after CRLF', 'P5\r\n3 1\r\n5\r\n\0\x02\x05'],
    ['a PAM header', 'P7\nHEIGHT 1\n\n# a\nWIDTH 3\nDEPTH 1\nMAXVAL 5\nENDHDR\n\0\x02\x05 trailing'],
  ])('takes %s', async (_, file) => expect(await framesOf(file)).toEqual([[0, 102, 255]]));

  test('takes raw samples that look like white space or a comment', async () => {
    expect(await framesOf('P5 3 1 255\r\n# ')).toEqual([[10, 35, 32]]);
  });

  test.each(['P1 3 2 101\n0 11', 'P4 3 2 \xbf\x60'])(
    'takes the bitmap %j, where 1 is black',
    async (file) => {
      expect(await framesOf(file)).toEqual([[0, 255, 0, 255, 0, 0]]);
    },
  );

  test('takes the images of a stream as frames', async () => {
    const stream = 'P5 1 1 255 aP2 1 1 5 1\nP5 2 1 255 bc';
    expect(await textAfter(stream, '')).toBe('P5\n1 1\n255\na');
    expect(await textAfter(stream, 'frame=2')).toBe('P5\n2 1\n255\nbc');
    expect(
      (await decodeFrames(await transformed(bytes(stream), 'frames=0-1&format=gif'))).frames,
    ).toHaveLength(2);
    expect((await failure(bytes(stream), 'frames=0-2&format=gif')).message).toMatch(/Frame 2 differs/);
    expect((await failure(bytes(stream), 'frame=3')).message).toMatch(/no frame 3/);
  });

  test.each([
    ['P2 1 1 5 6', 'corrupt_image', /sample 6.*maxval of 5/],
    ['P2 1 1 5 -1', 'corrupt_image', /"-" at byte 9/],
    ['P5 1 1 65536 ab', 'corrupt_image', /maxval is 65536/],
    ['P5 0 1 255 a', 'corrupt_image', /size of 0x1/],
    ['P6 99999999999999999999 9 255 a', 'too_large', /MAX_PIXELS/],
    ['P7\nWIDTH 1\nENDHDR\n', 'corrupt_image', /HEIGHT/],
    ['P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 1\nTUPLTYPE CMYK\nENDHDR\n', 'unsupported_format', /CMYK/],
    [`P1 #${'a'.repeat(200)}\n1 1 0`, 'too_large', /MAX_METADATA_BYTES/],
  ])('refuses %j', async (file, code, message) => {
    const error = await failure(bytes(file), 'metadata=keep', {
      limits: { ...DEFAULT_LIMITS, maxMetadataBytes: 100 },
    });
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test.each(['pbm', 'pbm&plain', 'pgm&maxval=1000', 'ppm', 'ppm&plain', 'pam'])(
    '%s is the same in any chunks, and refused when cut',
    async (format) => {
      const file = await written(scene(11, 19, 4), `title=A&format=${format}`);
      await expectSameForAnyChunking(file);
      // A plain file that is cut within its last number is a whole file.
      await expectTruncationRefused(file, { spare: format.includes('plain') ? 3 : 0 });
    },
  );
});

describe('writing', () => {
  test.each([
    [1, 'pgm'],
    [1, 'pgm&plain'],
    [3, 'ppm'],
    [3, 'ppm&plain&maxval=1023'],
    [2, 'pam'],
    [4, 'pam&depth=16'],
  ])('%d channels survive %s', async (channels, format) => {
    const image = scene(9001, 2, channels);
    const file = await transformed(await written(image, `format=${format}`), 'format=pam&maxval=255');
    expect(maxDifference((await decodeFrames(file)).frames[0], image)).toBe(0);
  });

  test("keeps the input's maxval, to the last bit", async () => {
    expect(await textAfter('P2 3 1 65535 1 258 65535', '')).toBe('P5\n3 1\n65535\n\0\x01\x01\x02\xff\xff');
    expect(await textAfter('P2 2 1 12 5 7', 'plain')).toBe('P2\n2 1\n12\n5 7\n');
  });

  test('pads the rows of a bitmap', async () => {
    expect(await textAfter('P1 9 2 100000001 010000000', '')).toBe('P4\n9 2\n\x80\x80\x40\0');
  });

  test('keeps plain lines to 70 characters', async () => {
    const lines = (await written(scene(200, 3), 'format=ppm&plain')).toString().split('\n');
    expect(Math.max(...lines.map((line) => line.length))).toBe(70);
  });

  test.each([
    [1, '&threshold', 'P4'],
    [1, '', 'P5'],
    [3, '', 'P6'],
    [3, '&plain', 'P3'],
    [2, '', 'P7'],
  ])('pnm of %d channels%s is %s', async (channels, query, magic) => {
    expect((await written(scene(3, 3, channels), `format=pnm${query}`)).toString('latin1', 0, 2)).toBe(magic);
  });

  test.each(['pgm', 'pam'])('%s carries any text', async (format) => {
    const text = { title: 'one\n2 2\nENDHDR', source: 'é☃'.repeat(200), comment: 'x '.repeat(300) };
    const file = await written(scene(3, 3, 1), `format=${format}&${new URLSearchParams(text)}`);
    const { header, frames } = await decodeFrames(file);
    expect(header.metadata.text).toEqual(text);
    expect(maxDifference(frames[0], scene(3, 3, 1))).toBe(0);
  });
});

test('txt has spaces between characters and no final line feed', async () => {
  expect(await textAfter('P2 3 2 12 0 3 12 9 2 11', 'format=txt')).toBe('  - @\n*   $');
});

test('PostScript states its size in points, and keeps text inside its comment', async () => {
  const file = await textAfter('P1 3 1 101', 'format=eps&dpi=144&title=a)%0Aquit');
  expect(file).toContain(
    '%%Title: (a\\051\\012quit)\n%%BoundingBox: 0 0 2 1\n%%HiResBoundingBox: 0 0 1.5 0.5\n',
  );
  expect(file).toMatch(/BitsPerComponent 1 .*\na0\n>/s);
});
