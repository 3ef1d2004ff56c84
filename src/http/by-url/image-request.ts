import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Recipe } from '../../engine/recipe.js';
import { VERSION } from '../../engine/version.js';
import type { Place, Version } from '../../origin/sources/source.js';
import type { Validators } from './conditions.js';

const KEY_CHARACTERS = 32;

/** Which result a request is for. */
export interface Identity extends Validators {
  /** In the cache. */
  readonly key: string;
}

/** Changes with the code that makes results: a new release, or a change to a plugin's own file. */
export function engineVersion(plugins: readonly string[]): string {
  const hash = createHash('sha256').update(VERSION);
  for (const plugin of plugins) {
    try {
      hash.update(readFileSync(plugin));
    } catch {
      hash.update(plugin);
    }
  }
  return hash.digest('hex');
}

/** What one URL asks for. It is kept between requests, which spares a cache hit the parsing and hashing. */
export class ImageRequest {
  private last?: { readonly state: string; readonly identity: Identity };

  constructor(
    private readonly engine: string,
    readonly recipe: Recipe,
    /** The original, then the recipe's other inputs. */
    readonly places: readonly Place[],
    readonly delivery: { readonly download?: string; readonly expires?: number },
  ) {}

  /** Names the result from all that decides its bytes, so it is known without making them. */
  identify(versions: readonly Version[], accepted: readonly string[]): Identity {
    const state = [
      accepted.join(),
      ...versions.map(({ validator, modified }) => `${validator}\n${modified}`),
    ].join('\n');
    if (this.last?.state === state) return this.last.identity;
    const files = this.places.map(({ source, path }, index) => [source.id, path, versions[index].validator]);
    const facts = JSON.stringify([this.engine, this.recipe.canonical, accepted, files]);
    const key = createHash('sha256').update(facts).digest('hex').slice(0, KEY_CHARACTERS);
    const modified = Math.min(Math.max(...versions.map((version) => version.modified ?? NaN)), Date.now());
    const lastModified = Number.isNaN(modified) ? undefined : new Date(modified).toUTCString();
    this.last = { state, identity: { key, etag: `"${key}"`, lastModified } };
    return this.last.identity;
  }
}
