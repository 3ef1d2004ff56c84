// Work that is quadratic in these inputs would outlast a test.
import { expect, test } from 'vitest';
import { loadConfig } from '../../../src/config/config.js';
import { mountDialects } from '../../../src/dialects/mount.js';
import { BUILT_IN } from '../../../src/engine/catalog.js';
import { editableRecipe } from '../../../src/http/pages/editable-recipe.js';
import { checkApiKey } from '../../../src/http/uploads/api-keys.js';
import { parseUrl } from '../../../src/origin/allow-list.js';
import { References } from '../../../src/origin/references.js';
import { contentCodings } from '../../../src/origin/web/content-codings.js';
import { parseTarget } from '../../../src/query/target.js';
import { translatorFor } from '../../support/dialects.js';

const LONG = 1_000_000;

test('spaces in SCANLINE_SOURCES', () => {
  const environment = { SCANLINE_SOURCES: `a=${' '.repeat(LONG)}\nb` };
  expect(() => loadConfig(environment)).toThrow('SCANLINE_SOURCES');
});

test('spaces in Authorization', () => {
  expect(() => checkApiKey(`Bearer${' '.repeat(LONG)}\n`, ['key'])).toThrow('API key');
});

test("spaces in a source's Content-Encoding", () => {
  expect(contentCodings(`a${' '.repeat(LONG)}b`)).toEqual([]);
});

test('dots in a path that may begin with a host', async () => {
  const references = new References({ locate: (name: string) => ({ name }) }, { defaultSource: 'site' });
  const path = '.'.repeat(LONG);
  expect((await references.locate({ path, orUrl: `http://${path}` }, {})).name).toBe(`site/${path}`);
});

test("slashes in a dialect's prefix", async () => {
  const prefix = `/a${'/'.repeat(LONG)}b`;
  const { mounts } = await mountDialects({ dialects: { imgix: `${prefix}//` }, signingKeys: [] }, {});
  expect(mounts[0].prefix).toBe(prefix);
});

test.each(['http://', ' http:', 'http:/\t/\\', '//'])(
  'a host too long for DNS is not parsed, after %j',
  (start) => {
    const base = 'https://a.com/';
    expect(parseUrl(`${start}${'é'.repeat(20)}.com/${'a'.repeat(2000)}`, base)).toBeDefined();
    expect(parseUrl(`${start}${'é'.repeat(2000)}.com/`, base)).toBeUndefined();
  },
);

test('a long relative URL has no host to refuse', () => {
  expect(parseUrl(`/${'a'.repeat(2000)}`, 'https://a.com/')?.host).toBe('a.com');
});

test.each([
  ['pr:', {}],
  ['', { IMGPROXY_ONLY_PRESETS: '1' }],
])('an imgproxy URL names at most 64 presets, after %j', async (start, environment) => {
  const imgproxy = await translatorFor('imgproxy', { IMGPROXY_PRESETS: 'a=w:9', ...environment });
  const read = (count: number) =>
    imgproxy.translate(parseTarget(`/_/${start}a${':a'.repeat(count - 1)}/plain/a.png`), {});
  expect(read(64).plan.width).toBe(9);
  expect(() => read(65)).toThrow('more than 64 presets');
});

test('the playground edits at most 256 operations', () => {
  const read = (count: number) => editableRecipe([['ops', Array(count).fill('gray').join()]], BUILT_IN);
  expect(read(256).steps).toHaveLength(256);
  expect(() => read(257)).toThrow('at most 256');
});
