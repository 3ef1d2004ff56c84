import { cpSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { startServing } from '../../support/command.js';
import { transformed } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';
import { folderWith, get, serviceWith } from '../../support/origin.js';
import { photo } from '../../support/originals.js';
import { PATIENCE } from '../../support/patience.js';

const SMALL = '/v1/image/photos/cat.jpg?w=50';

describe('services that share a disk cache', () => {
  /** Settings under which one service has made the result and stored it, and its answer. */
  async function afterOneRequest(start = serviceWith) {
    const cache = folderWith({});
    const settings = { sources: { photos: folderWith({ 'cat.jpg': photo }).url }, cache: cache.url };
    const first = await get(await start(settings), SMALL);
    await vi.waitUntil(() => readdirSync(cache.path).some((name) => name.endsWith('.scanline')), PATIENCE);
    return { settings, first };
  }

  function expectMiss({ headers }, first) {
    expect(headers['cache-status']).toBe('Scanline; fwd=miss');
    expect(headers.etag).not.toBe(first.headers.etag);
  }

  /** Starts the built service from a copy of the package that has this version. */
  const releaseOf =
    (version) =>
    async ({ sources, cache }) => {
      const manifest = { ...JSON.parse(readFileSync('package.json', 'utf8')), version };
      const { path } = folderWith({ 'package.json': JSON.stringify(manifest) });
      cpSync('dist', join(path, 'dist'), { recursive: true });
      for (const name of ['node_modules', 'samples']) symlinkSync(resolve(name), join(path, name));
      const env = {
        SCANLINE_SOURCES: `photos=${sources.photos}`,
        SCANLINE_CACHE: cache,
        SCANLINE_WORKERS: '1',
        SCANLINE_HOST: '127.0.0.1',
      };
      const { url } = await startServing(process.execPath, [join(path, manifest.bin.scanline), 'serve'], {
        env,
      });
      return { port: new URL(url).port };
    };

  test('share a result only if they have the same default quality', async () => {
    const { settings, first } = await afterOneRequest();
    expect((await get(await serviceWith(settings), SMALL)).headers).toMatchObject({
      'cache-status': 'Scanline; hit',
      etag: first.headers.etag,
    });
    const other = await get(await serviceWith({ ...settings, quality: { jpeg: 20 } }), SMALL);
    expectMiss(other, first);
    expect(other.body).toEqual(await transformed(photo, 'w=50&q=20'));
  });

  test('share a result only if they are of the same release', async () => {
    const { settings, first } = await afterOneRequest(releaseOf('7.0.0'));
    const same = await get(await releaseOf('7.0.0')(settings), SMALL);
    expect(same.headers).toMatchObject({ 'cache-status': 'Scanline; hit', etag: first.headers.etag });
    expectMiss(await get(await releaseOf('7.0.1')(settings), SMALL), first);
  });
});

test('a file that is replaced by one of the same size and modification time gets a new result', async () => {
  const [before, after] = await Promise.all(
    [1, 2].map((seed) =>
      fromPixels(scene(80, 60, 3, seed))
        .tiff({ compression: 'none' })
        .toBuffer(),
    ),
  );
  expect(after).toHaveLength(before.length);
  const folder = folderWith({});
  const file = join(folder.path, 'cat.jpg');
  function write(data) {
    writeFileSync(file, data);
    utimesSync(file, 1e9, 1e9);
    return statSync(file).ctimeMs;
  }
  const changed = write(before);
  const server = await serviceWith({ sources: { photos: folder.url }, sourceTtl: 0 });
  const first = await get(server, SMALL);
  expect(first.body).toEqual(await transformed(before, 'w=50'));
  // A file system may count the change time in whole seconds.
  await vi.waitUntil(() => write(after) !== changed, PATIENCE);
  const second = await get(server, SMALL, { 'if-none-match': first.headers.etag });
  expect([second.status, second.body]).toEqual([200, await transformed(after, 'w=50')]);
});
