import { fileURLToPath } from 'node:url';
import { codeOf } from '../sources/source.js';
import { diskStore } from './disk.js';
import { memoryStore } from './memory.js';
import type { Entry, Store } from './store.js';

/** No one result may push out more than this share of the others, or be too large to handle in one piece. */
const MAX_ENTRY_SHARE = 1 / 4;
const MAX_ENTRY_BYTES = 32 * 2 ** 20;

/** A cache whose calls never fail: a store that is down gives misses. */
export interface ResultCache {
  readonly maxEntryBytes: number;
  get(key: string): Promise<Entry | undefined>;
  put(key: string, entry: Entry): Promise<void>;
  close(): void;
}

async function openStore(setting: string, maxBytes: number): Promise<Store> {
  if (setting === 'memory') return memoryStore(maxBytes);
  if (new URL(setting).protocol === 'file:') return diskStore(fileURLToPath(setting), maxBytes);
  return (await import('./redis.js')).redisStore(setting, maxBytes);
}

/** The cache that `SCANLINE_CACHE` names, if any. `onFailure` is told the code of each error of its store. */
export async function openCache(
  setting: string,
  maxBytes: number,
  onFailure: (code: string) => void,
): Promise<ResultCache | undefined> {
  if (setting === 'off') return undefined;
  const store = await openStore(setting, maxBytes);
  async function attempt<Value>(call: () => Value | Promise<Value>): Promise<Value | undefined> {
    try {
      return await call();
    } catch (error) {
      onFailure(codeOf(error));
      return undefined;
    }
  }
  return {
    maxEntryBytes: Math.min(maxBytes * MAX_ENTRY_SHARE, MAX_ENTRY_BYTES),
    get: (key) => attempt(() => store.get(key)),
    put: (key, entry) => attempt(() => store.put(key, entry)),
    close: () => store.close?.(),
  };
}
