import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { seal, unseal, type Store } from './store.js';

const BLOCK_BYTES = 4096;

/** A result, or one that was being written when a process ended. Nothing else in the folder is touched. */
const OUR_FILE = /^[0-9a-f]+\.scanline(\.[0-9a-f-]{36})?$/;

const onDisk = (bytes: number): number => Math.max(Math.ceil(bytes / BLOCK_BYTES), 1) * BLOCK_BYTES;

/** Oldest first. A folder that cannot be listed has none: writing to it will tell what is wrong. */
async function filesIn(folder: string): Promise<{ name: string; size: number }[]> {
  const files = [];
  for (const name of await readdir(folder).catch(() => [])) {
    const stats = OUR_FILE.test(name) && (await stat(join(folder, name)).catch(() => undefined));
    if (stats) files.push({ name, size: stats.size, written: stats.mtimeMs });
  }
  return files.sort((a, b) => a.written - b.written);
}

/** One file for each result. It takes up what an earlier process left. */
export async function diskStore(folder: string, maxBytes: number): Promise<Store> {
  const remove = (name: string): Promise<void> =>
    rm(join(folder, name), { force: true }).catch(() => undefined);
  const sizes = new LRUCache<string, number>({
    maxSize: maxBytes,
    sizeCalculation: onDisk,
    noDisposeOnSet: true,
    dispose: (_size, name) => void remove(name),
  });
  const fits = (bytes: number): boolean => onDisk(bytes) <= maxBytes;
  for (const { name, size } of await filesIn(folder)) {
    if (fits(size)) sizes.set(name, size);
    else await remove(name);
  }
  return {
    async get(key) {
      const name = `${key}.scanline`;
      const sealed = await readFile(join(folder, name)).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== 'ENOENT') throw error;
      });
      if (!sealed) return undefined;
      // Marks it as used.
      sizes.get(name);
      return unseal(key, sealed);
    },
    async put(key, entry) {
      const [name, sealed] = [`${key}.scanline`, seal(key, entry)];
      if (!fits(sealed.length)) return;
      const draft = `${name}.${randomUUID()}`;
      try {
        await mkdir(folder, { recursive: true });
        await writeFile(join(folder, draft), sealed);
        await rename(join(folder, draft), join(folder, name));
      } catch (error) {
        await remove(draft);
        throw error;
      }
      sizes.set(name, sealed.length);
    },
  };
}
