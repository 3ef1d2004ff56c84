import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { dataUrl, SHAPES, svg } from '../../support/drawings.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { maxDifference, pixelsOf } from '../../support/images.js';

const cleaned = async (text, query = '') =>
  String(await transformed(Buffer.from(text), `format=svg&${query}`));
const drawn = async (text, query = '') => pixelsOf(await transformed(Buffer.from(text), query));
const BOX = svg(
  '<rect x="16" y="16" width="50%" height="50%" fill="teal"/>',
  'style="width:160px;background:gold"',
);

test.each(Object.entries(SHAPES).filter(([name]) => !name.includes('AVIF')))(
  'cleaning does not change %s',
  async (_, text) => {
    const result = await cleaned(text);
    expect(maxDifference(await drawn(result), await drawn(text))).toBe(0);
    expect(await cleaned(result)).toBe(result);
  },
);

test.each([
  '<script>BAD</script><h:script xmlns:h="http://www.w3.org/1999/xhtml">BAD</h:script>',
  '<g onload="BAD" xml:base="BAD"/><?xml-stylesheet href="BAD"?><!-- BAD -->',
  '<a href="javascript:BAD"><set attributeName="href" to="BAD"/><set attributeName="onclick" to="BAD"/></a>',
  '<image href="#BAD"/><use href="data:image/svg+xml,BAD"/><feImage href="//BAD"/>',
  '<g fill="url(BAD#a)" style="filter:U\\72l(BAD);mask:ur/**/l(BAD);cursor:url(#BAD);--a:image-set(\'BAD\' 1x)"/>',
  '<g><animate attributeName="fill" values="red;url(BAD)"/></g>',
  '<style>@import "BAD";@font-face{font-family:a;src:url(BAD)}g{background:url(#BAD)}</style>',
  '<style>g{font-family:"BAD\n;fill:red}g{stroke:url(#BAD</style>',
  '<foreignObject><iframe xmlns="http://www.w3.org/1999/xhtml" src="BAD"/></foreignObject>',
])('nothing bad is left of %s', async (body) => {
  expect(await cleaned(svg(body))).not.toContain('BAD');
});

test('a drawing within it is cleaned too', async () => {
  const result = await cleaned(
    svg(`<image href="${dataUrl('image/png', svg('<script>BAD</script><g/>'))}"/>`),
  );
  expect(atob(/data:image\/svg\+xml;base64,([^"]*)/.exec(result)[1])).toBe(svg('<g/>').replace(' >', '>'));
});

test('text stays text, and animation stays', async () => {
  const body =
    '<text>&#60;script&#62;</text><g><animate attributeName="fill" values="red;rgb(0,0,9)" dur="1s"/></g>';
  expect(await cleaned(svg(body))).toContain(body);
});

test.each([
  ['w=80', 80, 40],
  ['h=400', 800, 400],
  ['w=50&h=50&fit=cover&gravity=west', 50, 50],
  ['w=50&h=50&fit=fill', 50, 50],
])('%s gives the picture that it would as pixels', async (query, width, height) => {
  const result = await run(gzipSync(BOX), `format=svg&${query}`);
  expect(result).toMatchObject({ width, height, format: { mime: 'image/svg+xml' } });
  expect(maxDifference(await drawn(result.data), await drawn(BOX, query))).toBeLessThanOrEqual(1);
});

test('it warns of a picture that is left out', async () => {
  expect([...(await run(Buffer.from(svg('<image href="a.png"/>')), 'format=svg')).warnings]).toEqual([
    'not-drawn',
  ]);
});

test.each([
  [Buffer.from(BOX), 'blur=2', /blur needs pixels/],
  [Buffer.from(BOX), 'w=9&h=9&fit=contain', /this fit or gravity needs pixels/],
  [Buffer.from(BOX), 'maxbytes=20', /more than maxbytes/],
  [fixture('pal.png'), '', /needs an input in that format, and this is png/],
])('what cannot be an SVG is refused (%#)', async (file, query, message) => {
  expect(await failure(file, `format=svg&${query}`)).toMatchObject({
    code: 'cannot_apply',
    message: expect.stringMatching(message),
  });
});

test.each(['', 'format=auto'])('with %j it is still pixels', async (query) => {
  expect((await run(Buffer.from(BOX), query, { accepted: ['svg'] })).format.name).toBe('png');
});
