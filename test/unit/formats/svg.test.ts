import { once } from 'node:events';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fromPixels, pixelAt, pixelsOf, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

const svg = (body, attributes = 'viewBox="0 0 4 2"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${body}</svg>`;
const HALVES = svg(
  '<rect width="2" height="2" fill="red"/><rect x="2" width="2" height="2" fill="#00f" opacity="0.5"/>',
);
const drawn = async (text, query = 'w=400') => pixelsOf(await transformed(Buffer.from(text), query));

test.each([
  ['width="1in" height="36pt"', 96, 48],
  ['width="100%" height="100%" viewBox="5,5 30.9 20"', 30, 20],
  ["height='10' viewBox='0 0 3 1'", 30, 10],
  ['style="max-width:9px; width: 40px;height:15pt" viewBox="0 0 4 2"', 40, 20],
  ['stroke-width="9"', 300, 150],
])('%s is %ix%i', async (attributes, width, height) => {
  expect(await runInfo([Buffer.from(svg('', attributes))], 'header')).toMatchObject({
    format: 'svg',
    width,
    height,
  });
});

test('it is drawn at the size and window asked for, with straight alpha', async () => {
  const image = await drawn(HALVES);
  expect([pixelAt(image, 199, 100), pixelAt(image, 200, 100)]).toEqual([
    [255, 0, 0, 255],
    [0, 0, 255, 128],
  ]);
  expect(pixelAt(await drawn(HALVES, 'w=50&h=50&fit=cover&gravity=east'), 0, 0)).toEqual([0, 0, 255, 128]);
  expect(pixelAt(await drawn(HALVES, 'rotate=270&w=100'), 50, 100)).toEqual([255, 0, 0, 255]);
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${HALVES}`)],
  ['UTF-16', Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${HALVES}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${HALVES}`, 'utf16le').swap16()],
  ['Latin-1', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?><!-- \xe9 -->${HALVES}`, 'latin1')],
  [
    'a long prolog',
    Buffer.from(
      `\r\n<!-- ${'<html> '.repeat(400)} -->\r\n<!DOCTYPE svg [<!ENTITY c "red">]>${HALVES.replace('red', '&c;')}`,
    ),
  ],
  ['an encoding that it does not have', Buffer.from(`<?xml version="1.0" encoding="utf-16"?>${HALVES}`)],
  [
    'space before its declaration and junk after its end',
    Buffer.from(`\n <?xml version="1.0"?>${HALVES}\0\x1a`),
  ],
  ['gzip', gzipSync(HALVES)],
  ['no namespace', Buffer.from(HALVES.replace(/xmlns="[^"]*"/, ''))],
])('with %s it is the same picture', async (_, file) => {
  expect(await transformed(file, 'w=40')).toEqual(await transformed(Buffer.from(HALVES), 'w=40'));
});

test('it does not depend on chunking, and is refused when truncated', async () => {
  await expectSameForAnyChunking(Buffer.from(HALVES));
  await expectTruncationRefused(Buffer.from(HALVES), { from: HALVES.indexOf('>') + 1 });
});

test('compressed, it does not depend on chunking, and is refused when truncated', async () => {
  const file = gzipSync(HALVES + ' '.repeat(99));
  await expectSameForAnyChunking(file);
  await expectTruncationRefused(file, { from: file.length - 20 });
  expect(await runInfo([file], 'header')).toMatchObject({ format: 'svg', width: 4, height: 2 });
});

test('a drawing shows nothing of the one before it', async () => {
  await drawn(HALVES);
  expect((await drawn(svg('<g opacity=".5"><path d="M0 0"/></g>'))).data.some((level) => level > 0)).toBe(
    false,
  );
});

test.each([
  ['a picture by its URL', '<image width="1" height="1" href="a.png"/>'],
  ['a damaged picture', '<image width="1" height="1" href="data:image/png;base64,AAAA"/>'],
  ['a part of another file', '<use href="a.svg#b"/>'],
  ['a character in no font', '<text>\u{10ffff}</text>'],
  ['a shape as a clip path', '<g style="clip-path:circle(1px)"/>'],
  [
    'a form',
    '<foreignObject width="1" height="1"><input xmlns="http://www.w3.org/1999/xhtml"/></foreignObject>',
  ],
  ['flowed text', '<flowRoot><flowPara>a</flowPara></flowRoot>'],
])('%s is left out with a warning', async (_, body) => {
  expect([...(await run(Buffer.from(svg(body)))).warnings]).toEqual(['not-drawn']);
});

test('drawings within drawings end at a depth', async () => {
  const within = (depth) =>
    depth ? svg(`<image width="4" height="2" href="data:;base64,${btoa(within(depth - 1))}"/>`) : HALVES;
  expect(pixelAt(await drawn(within(2), 'w=40'), 5, 10)).toEqual([255, 0, 0, 255]);
  expect([...(await run(Buffer.from(within(6)))).warnings]).toEqual(['not-drawn']);
});

test('a use of itself draws the rest', async () => {
  const text = svg('<g id="a"><rect width="2" height="2" fill="var(--a,red)"/><use href="#a"/></g>');
  expect(pixelAt(await drawn(text), 9, 9)).toEqual([255, 0, 0, 255]);
});

test('no file or URL that it names is read', async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(String(++requests))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const names = [
    resolve('samples/logo.png'),
    `file://${resolve('samples/logo.png')}`,
    `http://127.0.0.1:${server.address().port}/a.png`,
  ];
  const { data } = await drawn(
    svg(names.map((name) => `<image href="${name}" width="4" height="2"/>`).join('')),
  );
  server.close();
  expect([requests, data.some((level) => level > 0)]).toEqual([0, false]);
});

const embedded = (await fromPixels(scene(50, 50)).png().toBuffer()).toString('base64');
const thirty = (make) => Array.from({ length: 30 }, (_, index) => make(index)).join('');

test.each([
  ['SCANLINE_MAX_SVG_DEPTH', svg('<g>'.repeat(200) + '</g>'.repeat(200)), {}],
  ['SCANLINE_MAX_SVG_BYTES', svg('<g/>'.repeat(300)), { maxSvgBytes: 1000 }],
  [
    'SCANLINE_MAX_SVG_BYTES',
    `<!DOCTYPE svg [<!ENTITY a "${'x'.repeat(1e4)}">]>${svg('&a;'.repeat(1e4))}`,
    {},
  ],
  ['entities that hold', `<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>${svg('&b;')}`, {}],
  ['SCANLINE_MAX_PIXELS', svg(`<image href="data:image/png;base64,${embedded}"/>`), { maxPixels: 2000 }],
  ['SCANLINE_MAX_OUTPUT_PIXELS', svg('', 'width="99999" height="99999"'), {}],
  ['cannot be drawn', svg('<g></a>'), {}],
  ['at line 3', `<!-- -->\n${svg('\n<g a=1/>')}`, {}],
  ['SCANLINE_MAX_SVG_BYTES', gzipSync(svg(' '.repeat(1e6))), { maxSvgBytes: 1e5 }],
  ['SCANLINE_MAX_JOB_MEMORY', svg('<g/>'.repeat(1e5)), { maxJobMemory: 1e8 }],
  [
    'too complex',
    svg(`<g style="--a0:red;${thirty((n) => `--a${n + 1}:var(--a${n}) var(--a${n});`)}fill:var(--a30)"/>`),
    {},
  ],
  [
    'too complex',
    svg(`<style>a ${'g '.repeat(20)}{fill:red}</style>${'<g>'.repeat(60)}${'</g>'.repeat(60)}`),
    {},
  ],
  [
    'too complex',
    svg(
      `${thirty((n) => `<g id="a${n}"><use href="#a${n + 1}" style="--a:1"/><use href="#a${n + 1}" style="--a:2"/></g>`)}<g id="a30" fill="var(--a)"/>`,
    ),
    {},
  ],
  ['too deep', svg(`<g style="fill:${'('.repeat(999)}"/>`), {}],
])('it is refused with %s (%#)', async (words, text, limits) => {
  expect(
    (await failure(Buffer.from(text), '', { limits: { ...DEFAULT_LIMITS, ...limits } })).message,
  ).toContain(words);
});

test('brackets that a style leaves open are closed at its end', async () => {
  const text = svg('<rect width="4" height="2" style="fill:rgb(0 0 calc(128"/>');
  expect(pixelAt(await drawn(text), 9, 9)).toEqual([0, 0, 128, 255]);
});
