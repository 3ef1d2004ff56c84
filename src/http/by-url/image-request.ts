import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Recipe } from '../../engine/recipe.js';
import { VERSION } from '../../engine/version.js';
import { mayStore } from '../../origin/cache-policy.js';
import type { Place, Version } from '../../origin/sources/source.js';
import { keyOf } from '../../origin/versions.js';
import type { ServiceSettings } from '../shared/service.js';
import { cacheControlFor } from './cache-control.js';
import type { Validators } from './conditions.js';

const KEY_CHARACTERS = 32;

/** Which result a request is for, and who may keep it. */
export interface Identity extends Validators {
  /** In the cache. */
  readonly key: string;
  readonly storable: boolean;
  readonly stale: boolean;
  readonly cacheControl: string;
}

/** Changes with what makes results: a new release, a plugin's own file, or a setting that shapes them. */
export function engineVersion({ plugins, fonts, quality, inputFormats }: ServiceSettings): string {
  const hash = createHash('sha256').update(JSON.stringify([VERSION, fonts, quality, inputFormats]));
  for (const plugin of plugins) {
    try {
      hash.update(readFileSync(plugin));
    } catch {
      hash.update(plugin);
    }
  }
  return hash.digest('hex');
}

/** What a URL asks for. */
export interface Wanted {
  readonly recipe: Recipe;
  /** The original, then the recipe's other inputs. */
  readonly places: readonly Place[];
  readonly cacheControl: string;
  /** The value that is changed when an original is replaced. */
  readonly buster?: string;
  readonly download?: string;
  readonly expires?: number;
  /** For a URL whose meaning lies in the settings: the time since which it is known not to have changed. */
  readonly meantSince?: number;
}

/** One URL. It is kept between requests, which spares a cache hit the parsing and hashing. */
export class ImageRequest {
  /** For each place. */
  readonly keys: readonly string[];
  private last?: {
    readonly versions: readonly Version[];
    readonly accepted: string;
    readonly identity: Identity;
  };

  constructor(
    private readonly engine: string,
    readonly wanted: Wanted,
  ) {
    this.keys = wanted.places.map(keyOf);
  }

  /** Names the result from all that decides its bytes, so it is known without making them. */
  identify(versions: readonly Version[], formats: readonly string[]): Identity {
    const { last, wanted } = this;
    const accepted = formats.join();
    if (last?.accepted === accepted && last.versions.every((version, index) => version === versions[index]))
      return last.identity;
    const files = versions.map(({ validator }, index) => [this.keys[index], validator]);
    const facts = JSON.stringify([this.engine, wanted.recipe.canonical, accepted, files]);
    const key = createHash('sha256').update(facts).digest('hex').slice(0, KEY_CHARACTERS);
    const modified = Math.max(...versions.map((version) => version.modified ?? NaN), wanted.meantSince ?? 0);
    const identity = {
      key,
      etag: `"${key}"`,
      lastModified: Number.isNaN(modified)
        ? undefined
        : new Date(Math.min(modified, Date.now())).toUTCString(),
      noEarlierThan: wanted.meantSince,
      storable: versions.every(({ policy }) => mayStore(policy)),
      stale: versions.some(({ stale }) => stale),
      cacheControl: cacheControlFor(versions, wanted.cacheControl),
    };
    // A date that had to be held back to the present moves on with it.
    this.last = modified > Date.now() ? undefined : { versions, accepted, identity };
    return identity;
  }
}
