import type { Dialect } from './dialect.js';

interface Entry {
  /** What the names of the peer's variables begin with. */
  readonly variables: readonly string[];
  load(): Promise<Dialect>;
}

/** Each is loaded only where it is switched on. */
export const DIALECTS: Readonly<Record<string, Entry>> = {};
