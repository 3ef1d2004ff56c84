// Each of these took a backtracking expression far longer than a test may run.
import { expect, test } from 'vitest';
import { parseTarget } from '../../../src/query/target.js';
import { dialectService, translatorFor } from '../../support/dialects.js';

const LONG = 2_000_000;

test('the service answers a crop of long numbers that is never closed', async () => {
  const { api } = await dialectService({ imagor: '' }, {});
  const digits = '1'.repeat(200);
  const image = `${digits}x${digits}:${digits}x${digits}`;
  expect((await api.get(`/params/x/${image}`).expect(200)).body).toMatchObject({ image });
});

test("a watermark's position of many digits", async () => {
  const imagor = await translatorFor('imagor', { IMAGOR_UNSAFE: '1' });
  const planFor = (x: string) =>
    imagor.translate(parseTarget(`/unsafe/filters:watermark(a.png,${x},0,0)/a.png`), {}).plan;
  expect(planFor(`${'1'.repeat(LONG / 2)}x`)).toEqual(planFor('x'));
});

test("Cloudflare's nested fit with text behind it", async () => {
  const cloudflare = await translatorFor('cloudflare');
  const target = parseTarget(`/cdn-cgi/image/fit=(mode=${'a'.repeat(LONG)})x/a.png`);
  expect(() => cloudflare.translate(target, {})).toThrow('is not one of');
});

test("Cloudflare's onerror many times over", async () => {
  const cloudflare = await translatorFor('cloudflare');
  const target = parseTarget(`/cdn-cgi/image/${'onerror=redirect,'.repeat(LONG / 4)}`);
  expect(cloudflare.refuse({ code: 'invalid_query', status: 400, detail: '' }, target).status).toBe(400);
});

test.each([
  ['thumbor', { THUMBOR_ALLOWED_SOURCES: String.raw`(\w+\.?)+\.com` }, `http://${'a'.repeat(63)}.org/`],
  ['imagor', { HTTP_LOADER_ALLOWED_SOURCES: '*-*-*-*-*.com' }, `http://${'a-'.repeat(4000)}a.org/`],
  ['imgproxy', { IMGPROXY_ALLOWED_SOURCES: 'http://a.com/*-*-*-*-*/' }, `http://a.com/${'-'.repeat(8000)}`],
  [
    'nextjs',
    { SCANLINE_NEXTJS: '{"remotePatterns":["http://a.com/**/a/**/a/**/a/**/a/**/b"]}' },
    `http://a.com${'/a'.repeat(4000)}`,
  ],
])("%s's list of sources, on a URL that nearly matches", async (name, environment, url) => {
  expect((await translatorFor(name, environment)).reach(new URL(url))).toBeUndefined();
});

test("imgproxy's replacements, on a source that nearly matches", async () => {
  const imgproxy = await translatorFor('imgproxy', { IMGPROXY_URL_REPLACEMENTS: '*-*-*-*-*.jpg=${5}/${1}' });
  const pathOf = (source: string) => imgproxy.translate(parseTarget(`/_/plain/${source}`), {}).original.path;
  expect(pathOf('a-b-c-d-e-f.jpg')).toBe('f/a-b');
  expect(pathOf('-'.repeat(8000))).toBe('-'.repeat(8000));
});
