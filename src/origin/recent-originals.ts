import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { NOT_WANTED, type Download } from './sources/source.js';

/** A download that everyone has left goes on for this long, as the next width may be about to be asked for. */
const LINGER_MS = 2000;

/** Memory goes back once nobody has wanted an original for this long. */
const LIFETIME_MS = 5 * 60_000;

/** No one original may push out more than this share of the others. */
const MAX_ENTRY_SHARE = 1 / 2;
const OVERHEAD_BYTES = 1024;

/** A list, so that what all readers have passed is freed once its head is dropped. */
interface Link {
  chunk?: Uint8Array;
  next?: Link;
}

/** What tells an original's bytes from others. */
export interface Fingerprint {
  readonly size: number;
  readonly digest: string;
}

interface Listener {
  onGrow(bytes: number): void;
  onComplete(fingerprint: Fingerprint): void;
  onFail(): void;
}

/** The bytes that a reader wants next went to another, so it needs a download of its own. */
export class NotKeptError extends Error {}

/** `signal` is aborted once the download is no longer wanted. */
type Opener = (signal: AbortSignal) => Promise<Download>;

/** One download that any number of readers follow, each at its own pace. */
export class SharedDownload {
  readonly download: Promise<Download>;
  private readonly controller = new AbortController();
  private head?: Link = {};
  private tail: Link = this.head ?? {};
  private readonly hash = createHash('sha256');
  private readonly chunks: Promise<AsyncIterator<Uint8Array>>;
  private pulling?: Promise<void>;
  private linger?: NodeJS.Timeout;
  private size = 0;
  private readers = 0;
  private state: 'open' | 'complete' | 'taken' = 'open';

  constructor(
    open: Opener,
    private readonly listener: Listener,
  ) {
    this.download = open(this.controller.signal);
    this.chunks = this.download.then(({ body }) => body[Symbol.asyncIterator]());
    this.chunks.catch(() => listener.onFail());
  }

  /**
   * Reads from the start. Once the bytes are no longer kept, the first reader to want more has the rest to
   * itself, and the others get a `NotKeptError`.
   */
  read(signal: AbortSignal): AsyncGenerator<Uint8Array> {
    let left = false;
    const leave = (): void => {
      signal.removeEventListener('abort', leave);
      if (!left && --this.readers === 0) void this.carryOn();
      left = true;
    };
    this.readers++;
    clearTimeout(this.linger);
    signal.addEventListener('abort', leave);
    return this.follow(this.head ?? {}, leave);
  }

  stopKeeping(): void {
    this.head = undefined;
    if (this.readers === 0) this.hangUp();
  }

  private async *follow(link: Link, leave: () => void): AsyncGenerator<Uint8Array> {
    try {
      for (;;) {
        if (link.next) {
          link = link.next;
          if (link.chunk) yield link.chunk;
        } else if (this.state === 'complete') return;
        else if (this.state === 'taken') throw new NotKeptError();
        else if (this.head ?? this.pulling) await this.pull();
        else break;
      }
      this.state = 'taken';
      const chunks = await this.chunks;
      yield* { [Symbol.asyncIterator]: () => chunks };
    } finally {
      leave();
    }
  }

  /** A failed pull stays, so that it fails every reader. */
  private pull(): Promise<void> {
    return (this.pulling ??= this.chunks
      .then((chunks) => chunks.next())
      .then(
        (next) => this.receive(next),
        (error: unknown) => {
          this.listener.onFail();
          throw error;
        },
      ));
  }

  private receive(next: IteratorResult<Uint8Array>): void {
    this.pulling = undefined;
    if (next.done) {
      this.state = 'complete';
      this.hangUp();
      return this.listener.onComplete({ size: this.size, digest: this.hash.digest('hex') });
    }
    this.tail = this.tail.next = { chunk: next.value };
    this.hash.update(next.value);
    this.listener.onGrow((this.size += next.value.length));
  }

  private async carryOn(): Promise<void> {
    if (this.state === 'complete') return;
    if (!this.head) return this.hangUp();
    this.linger = setTimeout(() => this.listener.onFail(), LINGER_MS);
    try {
      while (this.readers === 0 && this.head && this.state === 'open') await this.pull();
    } catch {
      // The listener has been told.
    }
  }

  private hangUp(): void {
    clearTimeout(this.linger);
    this.controller.abort(NOT_WANTED);
    this.download.then((download) => download.close()).catch(() => undefined);
  }
}

/** The originals that were read last, whole or still arriving, so that the widths of a `srcset` cost one download. */
export class RecentOriginals {
  readonly maxEntryBytes: number;
  private readonly entries: LRUCache<string, { readonly shared: SharedDownload }>;

  constructor(maxBytes: number) {
    this.maxEntryBytes = Math.floor(maxBytes * MAX_ENTRY_SHARE) - OVERHEAD_BYTES;
    this.entries = new LRUCache({
      maxSize: Math.max(maxBytes, 1),
      ttl: LIFETIME_MS,
      ttlAutopurge: true,
      updateAgeOnGet: true,
      noDisposeOnSet: true,
      dispose: ({ shared }) => shared.stopKeeping(),
    });
  }

  get(key: string): SharedDownload | undefined {
    return this.entries.get(key)?.shared;
  }

  /** Keeps a download under a key that is not in use, for as long as there is room. */
  add(key: string, open: Opener, onComplete: Listener['onComplete']): SharedDownload {
    const { entries } = this;
    const isKept = (): boolean => entries.peek(key)?.shared === shared;
    const drop = (): void => void (isKept() && entries.delete(key));
    // The cache takes a new size only with a new value.
    const charge = (bytes: number): void =>
      void entries.set(key, { shared }, { size: bytes + OVERHEAD_BYTES });
    const shared: SharedDownload = new SharedDownload(open, {
      onGrow: (bytes) => (bytes <= this.maxEntryBytes && isKept() ? charge(bytes) : drop()),
      onComplete,
      onFail: drop,
    });
    charge(0);
    return shared;
  }

  clear(): void {
    this.entries.clear();
  }
}
