import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Manner } from '../../dialects/dialect.js';
import type { Recipe } from '../../engine/recipe.js';
import { VERSION } from '../../engine/version.js';
import { mayStore } from '../../origin/cache-policy.js';
import type { Place, Version } from '../../origin/sources/source.js';
import { keyOf } from '../../origin/versions.js';
import type { Task } from '../../workers/protocol.js';
import type { ServiceSettings } from '../shared/service.js';
import { BRIEF_SECONDS, cacheControlFor, shortened } from './cache-control.js';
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
  /** The original, then the other `inputs`. */
  readonly places: readonly Place[];
  readonly inputs: readonly string[];
  /** Absent for a dialect, whose recipe is known only in the worker. */
  readonly recipe?: Recipe;
  /** Equal for URLs that give the same result from the same inputs. */
  readonly meaning: string;
  task(accepted: readonly string[]): Task;
  /** Present if the result depends on the `Accept` header. */
  readonly negotiate?: (accept: string | undefined) => readonly string[];
  readonly manner: Manner;
  /** What takes the place of an original that is missing. */
  readonly fallback?: { readonly place: Place; readonly status: number };
  /** For a URL whose meaning lies in the settings: the time since which it is known not to have changed. */
  readonly meantSince?: number;
}

/** One URL. It is kept between requests, which spares a cache hit the parsing and hashing. */
export class ImageRequest {
  readonly places: readonly Place[];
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
    this.places = wanted.places.map((place, index) => ({ ...place, isSecond: index > 0 }));
    this.keys = wanted.places.map(keyOf);
  }

  /** The same of the fallback image. It has no date, which could pass for that of the original once it is there. */
  ofFallback(place: Place): ImageRequest {
    const { places, manner } = this.wanted;
    const brief = {
      ...manner,
      cacheControl: shortened(manner.cacheControl, BRIEF_SECONDS),
      originLifetime: undefined,
    };
    return new ImageRequest(this.engine, {
      ...this.wanted,
      places: places.with(0, place),
      manner: brief,
      meantSince: NaN,
      fallback: undefined,
    });
  }

  /** Names the result from all that decides its bytes, so it is known without making them. */
  identify(versions: readonly Version[], formats: readonly string[]): Identity {
    const { last, wanted } = this;
    const accepted = formats.join();
    if (last?.accepted === accepted && last.versions.every((version, index) => version === versions[index]))
      return last.identity;
    const files = versions.map(({ validator }, index) => [this.keys[index], validator]);
    const facts = JSON.stringify([this.engine, wanted.meaning, accepted, files]);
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
      cacheControl: cacheControlFor(versions, wanted.manner),
    };
    // A date that had to be held back to the present moves on with it.
    this.last = modified > Date.now() ? undefined : { versions, accepted, identity };
    return identity;
  }
}
