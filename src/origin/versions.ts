import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { ScanlineError } from '../image/errors.js';
import { mayTrust } from './cache-policy.js';
import { NOT_WANTED, SourceError, type Place, type Version } from './sources/source.js';

const REMEMBERED_FILES = 20_000;
const REMEMBERED_BUSTERS = 8;

/** A source that is down is left alone for this long, and then waited for only briefly. */
const REST_MS = 5000;
const DOWN_PATIENCE_MS = 1000;

export interface VersionSettings {
  /** Both in seconds. */
  readonly sourceTtl: number;
  readonly sourceStaleTtl: number;
  readonly sourceTimeoutMs: number;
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

/** One request to a source, which all who come meanwhile share. */
interface Question {
  readonly number: number;
  readonly answer: Promise<Version>;
  /** Keeps it, and the download that it may have begun, going until `signal` is aborted. */
  follow(signal: AbortSignal): void;
}

/** Two sources may give one name to different files, and two callers may be redirected differently. */
export const keyOf = ({ source, permit, path, search = '' }: Place): string =>
  `${source.id} ${source.remote ? permit.id : ''} ${search} ${path}`;

/** A source that is down, or that cannot be asked for want of room, has said nothing new about the file. */
const isPassing = (error: unknown): boolean =>
  error instanceof SourceError ? error.down : error instanceof ScanlineError && error.code === 'overloaded';

/** Which version each file is at, and for how long that may be believed. */
export class Versions {
  private readonly known = new LRUCache<string, Known>({ max: REMEMBERED_FILES });
  private readonly asking = new Map<string, Question>();
  private asked = 0;

  /** `askSource` gets a signal that is aborted once all who asked have gone. */
  constructor(
    private readonly settings: VersionSettings,
    private readonly askSource: (
      place: Place,
      known: Version | undefined,
      signal: AbortSignal,
    ) => Promise<Version>,
  ) {}

  /**
   * `key` is `keyOf(place)`. `untilGone` gives a signal for the end of the request, and is called only if a remote
   * source must be asked. A `buster` that is new for the file says that it may just have been replaced.
   */
  current(
    place: Place,
    key: string,
    untilGone: () => AbortSignal,
    buster?: string,
  ): Version | Promise<Version> {
    if (!place.source.remote) return this.ask(place, key).answer;
    const known = this.known.get(key);
    if (buster !== undefined && !known?.busters.has(buster))
      return this.afterNow(place, key, buster, untilGone());
    const now = performance.now();
    if (known && now < known.freshUntil) return known.version;
    if (known && now < known.staleUntil) return this.orStale(place, key, known, untilGone);
    return this.ask(place, key, untilGone()).answer;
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

  private ask(place: Place, key: string, signal?: AbortSignal): Question {
    signal?.throwIfAborted();
    const question = this.asking.get(key) ?? this.begin(place, key);
    if (signal) question.follow(signal);
    return question;
  }

  private begin(place: Place, key: string): Question {
    const controller = new AbortController();
    const close = (): void => void (this.asking.get(key) === question && this.asking.delete(key));
    const answer = this.askSource(place, this.last(key), controller.signal)
      .then(
        (version) => this.remember(key, version),
        (error: unknown) => {
          // A file that is gone or forbidden must not come back when its source goes down.
          if (!isPassing(error)) this.known.delete(key);
          throw error;
        },
      )
      .finally(close);
    let followers = 0;
    const leave = (): void => {
      if (--followers > 0) return;
      close();
      controller.abort(NOT_WANTED);
    };
    const follow = (signal: AbortSignal): void => {
      followers++;
      signal.addEventListener('abort', () => leave());
    };
    const question = { number: ++this.asked, answer, follow };
    this.asking.set(key, question);
    return question;
  }

  /** A question that is already under way may have been answered before the file was replaced. */
  private async afterNow(place: Place, key: string, buster: string, signal: AbortSignal): Promise<Version> {
    const earlier = this.asked;
    for (;;) {
      const { number, answer } = this.ask(place, key, signal);
      const version = await answer;
      const busters = this.known.get(key)?.busters ?? new Set();
      if (number <= earlier && !busters.has(buster)) continue;
      if (busters.add(buster).size > REMEMBERED_BUSTERS) busters.delete([...busters][0]);
      return version;
    }
  }

  private orStale(
    place: Place,
    key: string,
    known: Known,
    untilGone: () => AbortSignal,
  ): Version | Promise<Version> {
    const stale = { ...known.version, stale: true };
    if (performance.now() < (known.restUntil ?? 0)) return stale;
    // The request does not wait long for a source that was down, but we still want to learn if it is back.
    const signal = known.restUntil ? AbortSignal.timeout(this.settings.sourceTimeoutMs) : untilGone();
    const answer = this.ask(place, key, signal).answer.catch((error: unknown) => {
      if (!isPassing(error)) throw error;
      if (error instanceof SourceError || known.restUntil)
        known.restUntil = performance.now() + Math.min(REST_MS, 1000 * this.settings.sourceTtl);
      return stale;
    });
    return known.restUntil ? Promise.race([answer, sleep(DOWN_PATIENCE_MS, stale, { ref: false })]) : answer;
  }
}
