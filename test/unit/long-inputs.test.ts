// Work that is quadratic in these inputs would outlast a test.
import { expect, test } from 'vitest';
import { describeLookalike } from '../../src/formats/lookalikes.js';
import { parseDocument } from '../../src/formats/svg/tree.js';
import { xmpForResult } from '../../src/metadata/xmp-result.js';
import { xmpText } from '../../src/metadata/xmp.js';
import { parseQuery } from '../../src/query/parse.js';

const LONG = 1_000_000;
const RESULT = {
  picture: { width: 8, height: 8, channels: 3, depth: 8 },
  mime: 'image/png',
  orientation: 1,
  window: { x: 0, y: 0, width: 1, height: 1 },
  turned: false,
  keepsProfile: false,
} as const;

test('many quotes in an operation with a long name', () => {
  const ops = `${'A'.repeat(LONG)}(${",'".repeat(LONG / 2)})`;
  expect(() => parseQuery([['ops', ops]])).toThrow('there is no operation');
});

test('operations are counted before any is read', () => {
  expect(() => parseQuery(`gray&ops=${'blur(x),'.repeat(40)}gray`)).toThrow('The query has 42 operations');
});

test('base64 before many line breaks', () => {
  const head = `${'A'.repeat(40)}${'\n'.repeat(LONG)}`;
  expect(describeLookalike(Buffer.from(head))).toContain('base64');
  expect(describeLookalike(Buffer.from(`${head}\0`))).toBeUndefined();
});

test.each(['<dc:title ', ' dc:title="', ' dc:title ', 'tiff:Orientation='])(
  'XMP with many of %s',
  (opening) => {
    const junk = opening.repeat(LONG / 5);
    const packet = (orientation: number) =>
      `${junk}<a tiff:Orientation="${orientation}"><dc:title>T</dc:title>`;
    expect(xmpText(Buffer.from(packet(6)))).toEqual({ title: 'T' });
    expect(Buffer.from(packet(1)).equals(xmpForResult(Buffer.from(packet(6)), RESULT).xmp)).toBe(true);
  },
);

test.each(['<a ', '<a b="" ', '<!--', '<a>', '<a/>', ' ', '<a xmlns:b="c"/>', '<GDepth:a/>'])(
  'a description in XMP with many of "%s"',
  (piece) => {
    const rest = `${piece.repeat(LONG / 5)}</rdf:Description>`;
    const { xmp } = xmpForResult(Buffer.from(`<rdf:Description hdrgm:Version="1">${rest}`), RESULT);
    expect(Buffer.from(xmp).toString('latin1', 0, 17)).toBe('<rdf:Description>');
  },
);

test('an SVG with many carriage returns', () => {
  const { children } = parseDocument(`<svg>${'\r'.repeat(LONG)}\r\n</svg>`);
  expect(children).toEqual(['\n'.repeat(LONG + 1)]);
});
