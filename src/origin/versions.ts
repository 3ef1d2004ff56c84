import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { mayTrust } from './cache-policy.js';
import { SourceError, type Place, type Version } from './sources/source.js';

const REMEMBERED_FILES = 20_000;
const REMEMBERED_BUSTERS = 8;

/** A source that is down is left alone for this long, and then waited for only briefly. */
const REST_MS = 5000;
const DOWN_PATIENCE_MS = 1000;

/** In seconds. */
export interface VersionSettings {
  readonly sourceTtl: number;
  readonly sourceStaleTtl: number;
}

interface Known {
  readonly version: Version;
  readonly freshUntil: number;
  readonly staleUntil: number;
  /** The values of `v` that the source has been asked since. */
  readonly busters: Set<string>;
  /** Set while the source is down. */
  restUntil?: number;
}

/** Two sources may give one name to different files. */
export const keyOf = ({ source, path, search = '' }: Place): string => `${source.id} ${search} ${path}`;

/** Which version each file is at, and for how long that may be believed. */
export class Versions {
  private readonly known = new LRUCache<string, Known>({ max: REMEMBERED_FILES });
  private readonly asking = new Map<string, { readonly number: number; readonly answer: Promise<Version> }>();
  private asked = 0;

  constructor(
    private readonly settings: VersionSettings,
    private readonly askSource: (place: Place, known?: Version) => Promise<Version>,
  ) {}

  /** A `buster` that is new for the file says that it may just have been replaced. `key` is `keyOf(place)`. */
  current(place: Place, key: string, buster?: string): Version | Promise<Version> {
    if (!place.source.remote) return this.ask(place, key).answer;
    const known = this.known.get(key);
    if (buster !== undefined && !known?.busters.has(buster)) return this.afterNow(place, key, buster);
    const now = performance.now();
    if (known && now < known.freshUntil) return known.version;
    return known && now < known.staleUntil ? this.orStale(place, key, known) : this.ask(place, key).answer;
  }

  last(key: string): Version | undefined {
    return this.known.get(key)?.version;
  }

  /** Takes note of what the source has just said. */
  remember(key: string, version: Version): Version {
    const { policy } = version;
    const { sourceTtl, sourceStaleTtl } = this.settings;
    const trusted = mayTrust(policy);
    const freshUntil =
      performance.now() + (trusted ? 1000 * Math.min(sourceTtl, policy?.maxAge ?? Infinity) : 0);
    const staleUntil = freshUntil + (trusted && !policy?.mustRevalidate ? 1000 * sourceStaleTtl : 0);
    this.known.set(key, {
      version,
      freshUntil,
      staleUntil,
      busters: this.known.get(key)?.busters ?? new Set(),
    });
    return version;
  }

  /** Callers that come while the source is being asked share its answer. */
  private ask(place: Place, key: string): { readonly number: number; readonly answer: Promise<Version> } {
    let question = this.asking.get(key);
    if (!question) {
      const answer = this.askSource(place, this.last(key))
        .then(
          (version) => this.remember(key, version),
          (error: unknown) => {
            // A file that is gone or forbidden must not come back when its source goes down.
            if (!(error instanceof SourceError && error.down)) this.known.delete(key);
            throw error;
          },
        )
        .finally(() => this.asking.delete(key));
      this.asking.set(key, (question = { number: ++this.asked, answer }));
    }
    return question;
  }

  /** A question that is already under way may have been answered before the file was replaced. */
  private async afterNow(place: Place, key: string, buster: string): Promise<Version> {
    const earlier = this.asked;
    for (;;) {
      const { number, answer } = this.ask(place, key);
      const version = await answer;
      const busters = this.known.get(key)?.busters ?? new Set();
      if (number <= earlier && !busters.has(buster)) continue;
      if (busters.add(buster).size > REMEMBERED_BUSTERS) busters.delete([...busters][0]);
      return version;
    }
  }

  private orStale(place: Place, key: string, known: Known): Version | Promise<Version> {
    const stale = { ...known.version, stale: true };
    if (performance.now() < (known.restUntil ?? 0)) return stale;
    const answer = this.ask(place, key).answer.catch((error: unknown) => {
      if (!(error instanceof SourceError && error.down)) throw error;
      known.restUntil = performance.now() + Math.min(REST_MS, 1000 * this.settings.sourceTtl);
      return stale;
    });
    return known.restUntil ? Promise.race([answer, sleep(DOWN_PATIENCE_MS, stale, { ref: false })]) : answer;
  }
}
