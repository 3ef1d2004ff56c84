import { copyFileSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { openCache as open } from '../../../src/origin/caches/index.js';
import { folderWith } from '../../support/origin.js';
import { PATIENCE } from '../../support/patience.js';

const entry = (fill) => ({ mime: 'image/png', extension: 'png', data: Buffer.alloc(8000, fill) });
const openCache = (cache, cacheBytes, onFailure) => open({ cache, cacheBytes }, onFailure);
const THREE_ENTRIES = 26_000;

test.each(['memory', 'disk'])('the %s cache drops what was used least recently', async (kind) => {
  const cache = await openCache(
    kind === 'disk' ? folderWith({}).url : kind,
    THREE_ENTRIES,
    expect.unreachable,
  );
  for (const key of ['a', 'b', 'c']) await cache.put(key, entry(key));
  await cache.get('a');
  await cache.put('d', entry('d'));
  await vi.waitUntil(async () => !(await cache.get('b')), PATIENCE);
  for (const key of ['a', 'c', 'd']) expect(await cache.get(key)).toEqual(entry(key));
});

test('the disk cache outlives its process, shrinks to a new bound, and leaves other files alone', async () => {
  const folder = folderWith({ 'notes.txt': 'mine' });
  const before = await openCache(folder.url, THREE_ENTRIES, expect.unreachable);
  for (const key of ['a', 'b', 'c']) await before.put(key, entry(key));
  const after = await openCache(folder.url, 10_000, expect.unreachable);
  await vi.waitUntil(() => readdirSync(folder.path).length === 2, PATIENCE);
  const [key] = readdirSync(folder.path).sort()[0];
  expect(await after.get(key)).toEqual(entry(key));
  expect(readFileSync(join(folder.path, 'notes.txt'), 'utf8')).toBe('mine');
});

test('a file that is cut short or belongs to another key is a miss', async () => {
  const folder = folderWith({});
  const cache = await openCache(folder.url, THREE_ENTRIES, expect.unreachable);
  await cache.put('a', entry('a'));
  copyFileSync(join(folder.path, 'a.scanline'), join(folder.path, 'b.scanline'));
  expect(await cache.get('b')).toBeUndefined();
  for (const length of [7000, 10, 0]) {
    truncateSync(join(folder.path, 'a.scanline'), length);
    expect(await cache.get('a')).toBeUndefined();
  }
  await cache.put('a', entry('a'));
  expect(await cache.get('a')).toEqual(entry('a'));
});

test('a folder that cannot be written gives misses, and says why', async () => {
  const failures = [];
  const cache = await openCache(`${folderWith({ file: '' }).url}/file/cache`, THREE_ENTRIES, ({ code }) =>
    failures.push(code),
  );
  await cache.put('a', entry('a'));
  expect(await cache.get('a')).toBeUndefined();
  expect(failures).toEqual(['ENOTDIR', 'ENOTDIR']);
});
