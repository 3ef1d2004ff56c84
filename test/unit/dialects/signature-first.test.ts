import { createHmac } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { padded } from '../../../src/dialects/thumbor/translation.js';
import { parseTarget } from '../../../src/query/target.js';
import { translatorFor } from '../../support/dialects.js';

const IMAGOR = { IMAGOR_SECRET: 'key' };
const IMGPROXY = {
  IMGPROXY_KEY: 'aa',
  IMGPROXY_SALT: 'bb',
  IMGPROXY_SOURCE_URL_ENCRYPTION_KEY: 'cc'.repeat(16),
};

const answer = async (name: string, environment: object, url: string) =>
  (await translatorFor(name, environment)).translate(parseTarget(url), {});

test.each([
  ['imagor', '/wrong/99999999999x0/a.png', IMAGOR],
  ['imagor', '/wrong/%E0.png', IMAGOR],
  ['imagor', '/params/wrong/99999999999x0/a.png', IMAGOR],
  ['imagor', '/params/unsafe/%E0.png', IMAGOR],
  ['thumbor', '/wrong/99999999999x0/%E0.png', { THUMBOR_SECURITY_KEY: 'key' }],
  ['imgproxy', '/wrong/w:x/plain/%E0.png', IMGPROXY],
  ['imgproxy', '/wrong/enc/AAAA', IMGPROXY],
  ['imgproxy', '/_/w:x/plain/a.png', { IMGPROXY_SECRET: 'key' }],
  ['imgix', '/%E0.png?s=wrong', { IMGIX_TOKEN: 'key' }],
])('%s refuses %s for its signature, and not for what that covers', async (name, url, environment) => {
  const translator = await translatorFor(name, environment);
  const reading = (unchecked: boolean) => () => translator.translate(parseTarget(url), {}, unchecked);
  expect(reading(true)).toThrow(expect.objectContaining({ code: 'invalid_query' }));
  expect(reading(false)).toThrow(expect.objectContaining({ cause: { reason: 'signature' } }));
});

test("imgix's query is not decoded before its signature is checked", async () => {
  const imgix = await translatorFor('imgix', { IMGIX_TOKEN: 'key' });
  const decoding = vi.spyOn(URLSearchParams.prototype, Symbol.iterator);
  onTestFinished(() => decoding.mockRestore());
  expect(() => imgix.translate(parseTarget('/a.png?w=1&s=wrong'), {})).toThrow('missing or wrong');
  expect(decoding).not.toHaveBeenCalled();
  imgix.translate(parseTarget('/a.png?w=1&s=wrong'), {}, true);
  expect(decoding).toHaveBeenCalled();
});

test("imagor's /params/ takes a signed path, or any where no signature is needed", async () => {
  const path = '30x20/a.png';
  const signature = padded(createHmac('sha1', 'key').update(path).digest());
  for (const [environment, given] of [
    [IMAGOR, signature],
    [{ ...IMAGOR, IMAGOR_UNSAFE: '1' }, 'wrong'],
    [{}, 'wrong'],
  ] as const) {
    const { body } = await answer('imagor', environment, `/params/${given}/${path}`);
    expect(JSON.parse(body)).toMatchObject({ path, width: 30, height: 20 });
  }
});

test('IMAGOR_DISABLE_PARAMS_ENDPOINT leaves /params/ empty and unparsed', async () => {
  const environment = { IMAGOR_DISABLE_PARAMS_ENDPOINT: '1' };
  expect((await answer('imagor', environment, '/params/x/99999999999x0/a.png')).body).toBe('');
});
