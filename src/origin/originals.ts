import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { quote, ScanlineError } from '../image/errors.js';
import { checkLimit, type Limits } from '../image/limits.js';
import type { Download, Place, Version } from './sources/source.js';

const REMEMBERED_FILES = 20_000;

/** Asking for a remote file's version starts its download, which waits this long for a job that wants it. */
const HOLD_MS = 2000;

/** Temporary room for a file. */
export interface Scratch {
  readonly size: number;
  write(data: Uint8Array): Promise<void>;
  read(start: number, end: number): AsyncIterable<Uint8Array>;
  close(): void;
}

/** The file is no longer at the version that a result was named after. Starting over helps. */
export class ReplacedError extends ScanlineError {
  constructor({ name }: Place) {
    super('source_failed', `The original ${quote(name)} keeps changing. Try again.`);
  }
}

/** The versions and bytes of the sources' files. */
export class Originals {
  private readonly known = new LRUCache<string, { version: Version; freshUntil: number }>({
    max: REMEMBERED_FILES,
  });
  private readonly asking = new Map<string, Promise<Version>>();
  private readonly held = new Map<string, { download: Download; timer: NodeJS.Timeout }>();

  constructor(
    private readonly settings: Limits & { readonly sourceTtl: number },
    private readonly newScratch: () => Scratch,
  ) {}

  /** The current version. Callers that come while the source is being asked share its answer. */
  versionOf(place: Place): Version | Promise<Version> {
    const known = this.known.get(place.name);
    if (known && place.source.remote && performance.now() < known.freshUntil) return known.version;
    let answer = this.asking.get(place.name);
    if (!answer) {
      answer = this.ask(place, known?.version).finally(() => this.asking.delete(place.name));
      this.asking.set(place.name, answer);
    }
    return answer;
  }

  /** A file's bytes as they arrive, until `signal` hangs up. With a `version`, they are that version's or fail. */
  async *read(place: Place, signal: AbortSignal, version?: Version): AsyncGenerator<Uint8Array> {
    const download = version ? await this.openVersion(place, version) : await place.source.open(place);
    const close = (): void => download.close();
    signal.addEventListener('abort', close);
    try {
      signal.throwIfAborted();
      this.checkSize(download.size ?? 0);
      yield* download.body;
    } finally {
      signal.removeEventListener('abort', close);
      close();
    }
  }

  close(): void {
    for (const name of this.held.keys()) this.take(name)?.close();
  }

  private async ask(place: Place, known?: Version): Promise<Version> {
    const { source } = place;
    if (!known) return this.learn(place, await this.identified(await source.open(place)));
    const download = await source.openIfChanged(place, known);
    return download ? this.learn(place, await this.identified(download)) : this.remember(place, known);
  }

  private async openVersion(place: Place, { validator }: Version): Promise<Download> {
    const download = this.take(place.name) ?? (await this.identified(await place.source.open(place)));
    if (download.version.validator === validator) return download;
    this.learn(place, download);
    throw new ReplacedError(place);
  }

  private learn(place: Place, download: Download): Version {
    const { name, source } = place;
    this.take(name)?.close();
    if (source.remote)
      this.held.set(name, { download, timer: setTimeout(() => this.take(name)?.close(), HOLD_MS) });
    else download.close();
    return this.remember(place, download.version);
  }

  private remember({ name }: Place, version: Version): Version {
    this.known.set(name, { version, freshUntil: performance.now() + 1000 * this.settings.sourceTtl });
    return version;
  }

  private take(name: string): Download | undefined {
    const held = this.held.get(name);
    this.held.delete(name);
    clearTimeout(held?.timer);
    return held?.download;
  }

  /** A file that comes with no validator is taken in whole, and known by its hash. */
  private async identified(download: Download): Promise<Download> {
    if (download.version.validator) return download;
    const [scratch, hash] = [this.newScratch(), createHash('sha256')];
    try {
      for await (const chunk of download.body) {
        this.checkSize(download.size ?? scratch.size + chunk.length);
        hash.update(chunk);
        await scratch.write(chunk);
      }
    } catch (error) {
      download.close();
      scratch.close();
      throw error;
    }
    return {
      version: { validator: hash.digest('hex') },
      body: scratch.read(0, scratch.size),
      close: () => scratch.close(),
    };
  }

  private checkSize(bytes: number): void {
    checkLimit(this.settings, 'maxBytes', bytes, `The original has at least ${bytes} bytes`);
  }
}
