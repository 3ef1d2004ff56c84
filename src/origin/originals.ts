import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { quote, ScanlineError } from '../image/errors.js';
import { checkLimit, type Limits } from '../image/limits.js';
import { mayStore } from './cache-policy.js';
import { RecentOriginals, type Fingerprint } from './recent-originals.js';
import { SourceError, type Download, type Place, type Version } from './sources/source.js';
import { keyOf, Versions, type VersionSettings } from './versions.js';

/** Asking for a remote file's version starts its download, which waits this long for a job that wants it. */
const HOLD_MS = 2000;

const REMEMBERED_FINGERPRINTS = 20_000;
const MAX_ETAGS = 8;

/** Temporary room for a file. */
export interface Scratch {
  readonly size: number;
  write(data: Uint8Array): Promise<void>;
  read(start: number, end: number): AsyncIterable<Uint8Array>;
  close(): void;
}

/** The file is not at the version that a result was named after. Starting over with `version` helps. */
export class ReplacedError extends ScanlineError {
  constructor(
    readonly key: string,
    readonly version: Version,
    name: string,
  ) {
    super('source_failed', `The original ${quote(name)} keeps changing. Try again.`);
  }
}

export interface OriginalSettings extends Limits, VersionSettings {
  readonly sourceCacheBytes: number;
}

const nameOf = (place: Place, { validator }: Version): string => `${keyOf(place)}\n${validator}`;

/** The versions and bytes of the sources' files. */
export class Originals {
  readonly versions: Versions;
  private readonly recent: RecentOriginals;
  private readonly held = new Set<{ name: string; download: Download; timer: NodeJS.Timeout }>();
  private readonly fingerprints = new LRUCache<string, Fingerprint>({ max: REMEMBERED_FINGERPRINTS });

  constructor(
    private readonly settings: OriginalSettings,
    private readonly newScratch: () => Scratch,
    private readonly onFailure: (place: Place, error: SourceError) => void,
  ) {
    this.versions = new Versions(settings, (place, known) => this.reporting(place, this.ask(place, known)));
    this.recent = new RecentOriginals(settings.sourceCacheBytes);
  }

  /** A version's bytes as they arrive, until `signal` hangs up. It fails if the file is at another. */
  async *read(place: Place, version: Version, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    signal.throwIfAborted();
    const name = nameOf(place, version);
    const keep = place.source.remote && mayStore(version.policy) && this.recent.maxEntryBytes > 0;
    let had = 0;
    if (keep) {
      const shared =
        this.recent.get(name) ??
        this.recent.add(name, this.openVersion(place, version), (print) =>
          this.fingerprints.set(name, print),
        );
      const chunks = shared.read(signal);
      try {
        let next = await chunks.next();
        for (; !next.done; next = await chunks.next()) {
          had += next.value.length;
          yield next.value;
        }
        if (next.value) return;
      } finally {
        await chunks.return(false);
      }
    }
    yield* this.bytesOf(await this.openVersion(place, version), signal, had);
  }

  /** Whatever the file is now, for those who need no name for it. */
  async open(place: Place, signal: AbortSignal): Promise<Pick<Download, 'version' | 'body'>> {
    const download = this.watched(place, await this.reporting(place, place.source.open(place)));
    signal.addEventListener('abort', () => download.close());
    if (signal.aborted) download.close();
    return { version: download.version, body: this.bytesOf(download, signal) };
  }

  close(): void {
    for (const { name } of this.held) this.take(name)?.close();
    this.recent.clear();
  }

  private async *bytesOf(download: Download, signal: AbortSignal, skip = 0): AsyncGenerator<Uint8Array> {
    const close = (): void => download.close();
    signal.addEventListener('abort', close);
    try {
      signal.throwIfAborted();
      for await (const chunk of download.body) {
        if (chunk.length > skip) yield skip > 0 ? chunk.subarray(skip) : chunk;
        skip -= chunk.length;
      }
    } finally {
      signal.removeEventListener('abort', close);
      close();
    }
  }

  private async ask(place: Place, known?: Version): Promise<Version> {
    const { source } = place;
    // What may not be stored has to be fetched whatever its version.
    const answer = await (known && mayStore(known.policy)
      ? source.openIfChanged(place, known)
      : source.open(place));
    return 'body' in answer ? this.hold(place, await this.identified(place, answer)) : answer;
  }

  private async openVersion(place: Place, version: Version): Promise<Download> {
    const reopen = async (): Promise<Download> => this.identified(place, await place.source.open(place));
    const download = this.take(nameOf(place, version)) ?? (await this.reporting<Download>(place, reopen()));
    const isWanted =
      download.version.validator === version.validator &&
      mayStore(download.version.policy) === mayStore(version.policy);
    const key = keyOf(place);
    if (isWanted) return this.watched(place, download);
    throw new ReplacedError(key, this.versions.remember(key, this.hold(place, download)), place.name);
  }

  private hold(place: Place, download: Download): Version {
    const name = nameOf(place, download.version);
    if (place.source.remote && !this.recent.get(name)) {
      const timer = setTimeout(() => this.held.delete(held) && download.close(), HOLD_MS);
      const held = { name, download, timer };
      this.held.add(held);
    } else download.close();
    return download.version;
  }

  private take(name: string): Download | undefined {
    const held = [...this.held].find((other) => other.name === name);
    if (held) this.held.delete(held);
    clearTimeout(held?.timer);
    return held?.download;
  }

  /**
   * Settles what version a download is. One with no validator is known by its hash. One with a new validator
   * and the old bytes is the old version: the servers of one origin often disagree on the ETag.
   */
  private async identified(place: Place, download: Download): Promise<Download> {
    const { version, size } = download;
    if (!version.validator) {
      const whole = await this.takenIn(download);
      return { ...whole, version: { validator: whole.digest, policy: version.policy } };
    }
    const known = this.versions.last(keyOf(place));
    if (!known) return download;
    const asKnown = (etags = known.etags): Version => ({ ...known, etags, policy: version.policy });
    if (known.validator === version.validator || known.etags?.includes(version.validator))
      return { ...download, version: asKnown() };
    const print = this.fingerprints.get(nameOf(place, known));
    if (!print || (size ?? print.size) !== print.size) return download;
    const whole = await this.takenIn(download);
    if (whole.digest !== print.digest) return whole;
    const etags = version.etags && [...version.etags, ...(known.etags ?? [])].slice(0, MAX_ETAGS);
    const same = asKnown(etags);
    this.versions.remember(keyOf(place), same);
    return { ...whole, version: same };
  }

  private async takenIn(download: Download): Promise<Download & Fingerprint> {
    const [scratch, hash] = [this.newScratch(), createHash('sha256')];
    try {
      for await (const chunk of this.withinLimit(download)) {
        hash.update(chunk);
        await scratch.write(chunk);
      }
    } catch (error) {
      scratch.close();
      throw error;
    } finally {
      download.close();
    }
    const { size } = scratch;
    const close = (): void => scratch.close();
    return {
      version: download.version,
      size,
      digest: hash.digest('hex'),
      body: scratch.read(0, size),
      close,
    };
  }

  private async *withinLimit({ size, body }: Download): AsyncGenerator<Uint8Array> {
    const check = (bytes: number): void =>
      checkLimit(this.settings, 'maxBytes', bytes, `The original has at least ${bytes} bytes`);
    let length = 0;
    check(size ?? 0);
    for await (const chunk of body) {
      check((length += chunk.length));
      yield chunk;
    }
  }

  private watched(place: Place, download: Download): Download {
    const chunks = this.withinLimit(download);
    const next = (): Promise<IteratorResult<Uint8Array>> => this.reporting(place, chunks.next());
    return { ...download, body: { [Symbol.asyncIterator]: () => ({ next }) } };
  }

  private reporting<Result>(place: Place, work: Promise<Result>): Promise<Result> {
    return work.catch((error: unknown) => {
      if (error instanceof SourceError) this.onFailure(place, error);
      throw error;
    });
  }
}
