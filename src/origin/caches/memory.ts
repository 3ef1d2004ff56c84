import { LRUCache } from 'lru-cache';
import type { Entry, Store } from './store.js';

/** About what the key and the objects around an entry's data take. */
const OVERHEAD_BYTES = 512;

export function memoryStore(maxBytes: number): Store {
  const entries = new LRUCache<string, Entry>({
    maxSize: maxBytes,
    sizeCalculation: ({ data }) => data.length + OVERHEAD_BYTES,
  });
  return { get: (key) => entries.get(key), put: (key, entry) => void entries.set(key, entry) };
}
