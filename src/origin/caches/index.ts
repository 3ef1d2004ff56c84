import { fileURLToPath } from 'node:url';
import type { S3Settings } from '../s3/signer.js';
import { codeOf, type Cause } from '../sources/source.js';
import { diskStore } from './disk.js';
import { memoryStore } from './memory.js';
import { StoreError, type Entry, type Store } from './store.js';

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

export interface CacheSettings extends S3Settings {
  readonly cache: string;
  readonly cacheBytes: number;
}

async function openStore(settings: CacheSettings, onFailure: (cause: Cause) => void): Promise<Store> {
  const { cache, cacheBytes } = settings;
  if (cache === 'memory') return memoryStore(cacheBytes);
  const url = new URL(cache);
  if (url.protocol === 'file:') return diskStore(fileURLToPath(url), cacheBytes);
  if (url.protocol === 's3:') return (await import('./s3.js')).s3Store(url, settings);
  return (await import('./redis.js')).redisStore(cache, cacheBytes, onFailure);
}

/** The cache that `SCANLINE_CACHE` names, if any. `onFailure` is told the cause of each error of its store. */
export async function openCache(
  settings: CacheSettings,
  onFailure: (cause: Cause) => void,
): Promise<ResultCache | undefined> {
  if (settings.cache === 'off') return undefined;
  const store = await openStore(settings, onFailure);
  async function attempt<Value>(call: () => Value | Promise<Value>): Promise<Value | undefined> {
    try {
      return await call();
    } catch (error) {
      onFailure(error instanceof StoreError ? error.cause : { code: codeOf(error) });
      return undefined;
    }
  }
  return {
    maxEntryBytes: Math.min(settings.cacheBytes * MAX_ENTRY_SHARE, MAX_ENTRY_BYTES),
    get: (key) => attempt(() => store.get(key)),
    put: (key, entry) => attempt(() => store.put(key, entry)),
    close: () => store.close?.(),
  };
}
