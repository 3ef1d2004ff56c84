import { readFileSync } from 'node:fs';
import { brotliCompressSync, constants, deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { faceInMemory } from '../../../src/fonts/installed.js';
import { words } from '../../../src/formats/png/syntax.js';
import { run } from '../../support/engine.js';

const font = readFileSync('fonts/LiberationSans-Bold.ttf');
const tables = [...faceInMemory(font).tables].map(([tag, { offset, length }]) => ({
  tag,
  data: font.subarray(offset, offset + length),
}));
const header = (magic, length, rest) =>
  Buffer.concat([Buffer.from(magic), words(0x10000, length, tables.length << 16, font.length, ...rest)]);

function woff() {
  const packed = tables.map(({ data }) => (data.length > 999 ? deflateSync(data, { level: 1 }) : data));
  let end = 44 + 20 * tables.length;
  const entries = tables.flatMap(({ tag, data }, index) => {
    const offset = end;
    end += packed[index].length;
    return [Buffer.from(tag), words(offset, packed[index].length, data.length, 0)];
  });
  return Buffer.concat([header('wOFF', end, [0, 0, 0, 0, 0, 0]), ...entries, ...packed]);
}

function woff2() {
  const base128 = (value, more = 0) => [
    ...(value > 127 ? base128(value >> 7, 0x80) : []),
    (value & 127) | more,
  ];
  const entries = Buffer.from(
    tables.flatMap(({ tag, data }) => [
      ['glyf', 'loca'].includes(tag) ? 0xff : 0x3f,
      ...Buffer.from(tag),
      ...base128(data.length),
    ]),
  );
  const packed = brotliCompressSync(Buffer.concat(tables.map(({ data }) => data)), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 1 },
  });
  return Buffer.concat([
    header('wOF2', 48 + entries.length + packed.length, [packed.length, 0, 0, 0, 0, 0, 0]),
    entries,
    packed,
  ]);
}

const drawn = (file) =>
  run(
    Buffer.from(
      `<svg><style>@font-face{font-family:Own;src:url(data:;base64,${file.toString('base64')})}</style><text y="20" font-family="Own">Hello</text></svg>`,
    ),
  );

test.each([
  ['WOFF', woff()],
  ['WOFF2', woff2()],
])('a font in %s draws as the bare one, and gives a warning if it is cut short', async (_, file) => {
  const [packed, bare, cut] = [await drawn(file), await drawn(font), await drawn(file.subarray(0, 3000))];
  expect(packed.data).toEqual(bare.data);
  expect(cut.data).not.toEqual(bare.data);
  expect([[...packed.warnings], [...cut.warnings]]).toEqual([[], ['not-drawn']]);
});
