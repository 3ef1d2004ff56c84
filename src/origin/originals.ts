import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { quote, ScanlineError } from '../image/errors.js';
import { mayStore } from './cache-policy.js';
import { Downloads, withinLimit, type DownloadSettings } from './downloads.js';
import { NotKeptError, RecentOriginals, type Fingerprint } from './recent-originals.js';
import { SourceError, type Download, type Place, type Version } from './sources/source.js';
import { keyOf, Versions, type VersionSettings } from './versions.js';

/** Asking for a remote file's version starts its download, which waits for a job at most this long, or until the request ends. */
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

export interface OriginalSettings extends DownloadSettings, VersionSettings {
  readonly sourceCacheBytes: number;
}

/** What the service lends to its originals. */
export interface OriginalHost {
  newScratch(): Scratch;
  /** Told of each rise or fall in the memory that downloads hold. */
  onCharge(bytes: number): void;
  onFailure(place: Place, error: SourceError): void;
}

const nameOf = (place: Place, { validator }: Version): string => `${keyOf(place)}\n${validator}`;

/** The versions and bytes of the sources' files. */
export class Originals {
  readonly versions: Versions;
  private readonly downloads: Downloads;
  private readonly recent: RecentOriginals;
  private readonly held = new Set<{ name: string; download: Download; timer: NodeJS.Timeout }>();
  private readonly fingerprints = new LRUCache<string, Fingerprint>({ max: REMEMBERED_FINGERPRINTS });

  constructor(
    private readonly settings: OriginalSettings,
    private readonly host: OriginalHost,
  ) {
    this.versions = new Versions(settings, (place, known, signal) =>
      this.reporting(place, this.ask(place, known, signal)),
    );
    this.downloads = new Downloads(settings, (bytes) => host.onCharge(bytes));
    this.recent = new RecentOriginals(settings.sourceCacheBytes);
  }

  /** A version's bytes as they arrive, until `signal` hangs up. It fails if the file is at another. */
  async *read(place: Place, version: Version, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    signal.throwIfAborted();
    const name = nameOf(place, version);
    let had = 0;
    if (place.source.remote && mayStore(version.policy) && this.recent.maxEntryBytes > 0) {
      const shared =
        this.recent.get(name) ??
        this.recent.add(
          name,
          (untilUnwanted) => this.openVersion(place, version, untilUnwanted),
          (print) => this.fingerprints.set(name, print),
        );
      const body = shared.read(signal);
      try {
        for await (const chunk of this.contentOf(place, { ...(await shared.download), body }, signal)) {
          had += chunk.length;
          yield chunk;
        }
        return;
      } catch (error) {
        if (!(error instanceof NotKeptError)) throw error;
      }
    }
    yield* this.bytesOf(place, await this.openVersion(place, version, signal), signal, had);
  }

  /** Whatever the file is now, for those who need no name for it. */
  async open(place: Place, signal: AbortSignal): Promise<Pick<Download, 'version' | 'body'>> {
    const download = this.limited(await this.reporting(place, this.downloads.open(place, signal)));
    signal.addEventListener('abort', () => download.close());
    if (signal.aborted) download.close();
    return { version: download.version, body: this.bytesOf(place, download, signal) };
  }

  close(): void {
    for (const { name } of this.held) this.take(name)?.close();
    this.recent.clear();
    this.downloads.close();
  }

  private async *contentOf(
    place: Place,
    { body, codings = [] }: Download,
    signal: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    try {
      yield* this.downloads.decode(place, body, codings, signal);
    } catch (error) {
      throw this.reported(place, error);
    }
  }

  private async *bytesOf(
    place: Place,
    download: Download,
    signal: AbortSignal,
    skip = 0,
  ): AsyncGenerator<Uint8Array> {
    const close = (): void => download.close();
    signal.addEventListener('abort', close);
    try {
      signal.throwIfAborted();
      for await (const chunk of this.contentOf(place, download, signal)) {
        if (chunk.length > skip) yield skip > 0 ? chunk.subarray(skip) : chunk;
        skip -= chunk.length;
      }
    } finally {
      signal.removeEventListener('abort', close);
      close();
    }
  }

  private async ask(place: Place, known: Version | undefined, signal: AbortSignal): Promise<Version> {
    // What may not be stored has to be fetched whatever its version.
    const answer = await (known && mayStore(known.policy)
      ? this.downloads.openIfChanged(place, known, signal)
      : this.downloads.open(place, signal));
    return 'body' in answer ? this.hold(place, await this.identified(place, answer, signal), signal) : answer;
  }

  private async openVersion(place: Place, version: Version, signal: AbortSignal): Promise<Download> {
    const reopen = async (): Promise<Download> =>
      this.identified(place, await this.downloads.open(place, signal), signal);
    const download = this.take(nameOf(place, version)) ?? (await this.reporting<Download>(place, reopen()));
    const isWanted =
      download.version.validator === version.validator &&
      mayStore(download.version.policy) === mayStore(version.policy);
    const key = keyOf(place);
    if (isWanted) return this.limited(download);
    throw new ReplacedError(key, this.versions.remember(key, this.hold(place, download)), place.name);
  }

  private hold(place: Place, download: Download, signal?: AbortSignal): Version {
    const name = nameOf(place, download.version);
    if (place.source.remote && !this.recent.get(name) && !signal?.aborted) {
      const drop = (): void => void (this.held.delete(held) && download.close());
      const held = { name, download, timer: setTimeout(drop, HOLD_MS) };
      this.held.add(held);
      signal?.addEventListener('abort', drop);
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
  private async identified(place: Place, download: Download, signal: AbortSignal): Promise<Download> {
    const { version, size } = download;
    if (!version.validator) {
      const whole = await this.spooled(download, signal);
      return { ...whole, version: { validator: whole.digest, policy: version.policy } };
    }
    const known = this.versions.last(keyOf(place));
    if (!known) return download;
    const asKnown = (etags = known.etags): Version => ({ ...known, etags, policy: version.policy });
    if (known.validator === version.validator || known.etags?.includes(version.validator))
      return { ...download, version: asKnown() };
    const print = this.fingerprints.get(nameOf(place, known));
    if (!print || (size ?? print.size) !== print.size) return download;
    const whole = await this.spooled(download, signal);
    if (whole.digest !== print.digest) return whole;
    const etags = version.etags && [...version.etags, ...(known.etags ?? [])].slice(0, MAX_ETAGS);
    const same = asKnown(etags);
    this.versions.remember(keyOf(place), same);
    return { ...whole, version: same };
  }

  /** Reads a download to its end, as it was sent, and gives it again from temporary room. */
  private async spooled(download: Download, signal: AbortSignal): Promise<Download & Fingerprint> {
    const [scratch, hash] = [this.host.newScratch(), createHash('sha256')];
    const hangUp = (): void => download.close();
    signal.addEventListener('abort', hangUp);
    try {
      signal.throwIfAborted();
      for await (const chunk of this.limited(download).body) {
        hash.update(chunk);
        await scratch.write(chunk);
      }
    } catch (error) {
      scratch.close();
      throw signal.aborted ? signal.reason : error;
    } finally {
      signal.removeEventListener('abort', hangUp);
      hangUp();
    }
    const { size } = scratch;
    const close = (): void => scratch.close();
    return { ...download, size, digest: hash.digest('hex'), body: scratch.read(0, size), close };
  }

  private limited(download: Download): Download {
    return { ...download, body: withinLimit(download.body, this.settings, download.size) };
  }

  private reporting<Result>(place: Place, work: Promise<Result>): Promise<Result> {
    return work.catch((error: unknown) => {
      throw this.reported(place, error);
    });
  }

  private reported(place: Place, error: unknown): unknown {
    if (error instanceof SourceError) this.host.onFailure(place, error);
    return error;
  }
}
