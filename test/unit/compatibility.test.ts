import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import * as api from '../../dist/index.js';
import { SETTING_NAMES } from '../../src/config/config.js';
import { ERROR_CODES } from '../../src/image/errors.js';
import { OPERATIONS } from '../../src/operations/table.js';
import { unseal } from '../../src/origin/caches/store.js';
import { parseQuery } from '../../src/query/parse.js';
import { scanline } from '../support/command.js';
import { fixture } from '../support/fixtures.js';
import { folderWith, get, serviceWith } from '../support/origin.js';

// What each release offered and stored, as scripts/record-release.js found it. Never edit a record.

const bytes = (text) => Buffer.from(text, 'base64');
const missingFrom = (present, names) => names.filter((name) => !present.includes(name));

describe.each(readdirSync('test/fixtures/releases'))('of %s', (name) => {
  const release = JSON.parse(fixture(`releases/${name}`));
  const picture = bytes(release.picture);
  const sources = () => ({ photos: folderWith({ 'a b.png': picture }).url });

  test('every route answers', async () => {
    const { url, api: client } = await serviceWith({ sources: sources() });
    for (const [method, path] of release.routes.map((route) => route.split(' '))) {
      const body = new FormData();
      body.append('file', new Blob([picture]));
      const response = await fetch(url + path.replace('{source}/{path}', 'photos/a b.png'), {
        method,
        body: method.startsWith('P') ? body : undefined,
      });
      // It has no url.
      expect([method, path, response.status]).toEqual([method, path, path === '/v1/fetch' ? 400 : 200]);
      await response.arrayBuffer();
    }
    const { parameters, schemas } = parse(
      String((await client.get('/openapi.yaml').responseType('blob')).body),
    ).components;
    expect(missingFrom(Object.keys(parameters), release.parameters)).toEqual([]);
    expect(missingFrom(Object.keys(schemas.Info.properties), release.infoFields)).toEqual([]);
  });

  test('every query is understood, and arguments keep their positions', () => {
    for (const query of release.queries.split(' ')) expect(() => parseQuery(query), query).not.toThrow();
    for (const [operation, positions] of Object.entries(release.positions)) {
      const now = Object.keys(OPERATIONS.find((known) => known.name === operation).args).join();
      expect(now.slice(0, positions.length), operation).toBe(positions);
    }
  });

  test('every setting, error code and export is there', () => {
    expect(
      missingFrom(
        SETTING_NAMES,
        release.settings.map((setting) => `SCANLINE_${setting}`),
      ),
    ).toEqual([]);
    expect(missingFrom(ERROR_CODES, release.errorCodes)).toEqual([]);
    expect(missingFrom(Object.keys(api), release.exports)).toEqual([]);
    expect(missingFrom(readFileSync('src/index.ts', 'utf8').match(/\w+/g), release.types)).toEqual([]);
  });

  test.each(Object.entries(release.commands))('%s takes its flags', async (command, flags) => {
    // Flags are read in order, so only if all are known is the last one complained of.
    const { stderr } = await scanline([command, ...flags.flatMap((flag) => [flag, 'x']), '--no-such-flag']);
    expect(stderr).toContain('--no-such-flag');
  });

  test('signed URLs are served, and signed alike', async () => {
    const server = await serviceWith({ sources: sources(), signingKeys: ['key'] });
    for (const url of release.signedUrls)
      expect([(await get(server, url)).status, api.sign(url, 'key')]).toEqual([200, url]);
  });

  test.each(Object.entries(release.stored))(
    'the text in a stored %s is read, and its recipe replays',
    async (_, { file, text }) => {
      const { metadata, width, height, format } = await api.probe(bytes(file), { detail: 'full' });
      expect(metadata).toEqual(text);
      if (text.source)
        expect(await api.transform(picture, text.source)).toMatchObject({ width, height, format });
    },
  );

  test('a cache entry opens', () => {
    const { name: key, file, result } = release.cacheEntry;
    expect(unseal(key.split('.')[0], bytes(file))).toEqual({
      mime: 'image/png',
      extension: 'png',
      data: bytes(result),
    });
  });
});
