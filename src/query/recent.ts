import { LRUCache } from 'lru-cache';

const MAX_QUERIES = 256;
const MAX_KEY_LENGTH = 1024;

/** What the last queries were parsed into. A site asks for the same few, and parsing one costs as much as a small image. */
export class RecentQueries<Parsed extends object> {
  private readonly known = new LRUCache<string, Parsed>({ max: MAX_QUERIES });

  /** `key` must hold all that `parse` depends on. */
  get(key: string, parse: () => Parsed): Parsed {
    if (key.length > MAX_KEY_LENGTH) return parse();
    let parsed = this.known.get(key);
    if (!parsed) this.known.set(key, (parsed = parse()));
    return parsed;
  }
}
