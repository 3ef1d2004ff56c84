import { quote, ScanlineError } from '../../image/errors.js';
import type { AllowList } from '../allow-list.js';
import type { CachePolicy } from '../cache-policy.js';

/** A file of a source. */
export interface SourceFile {
  /** As clients know it: `source/path`, or the URL that they gave. No message says more about where it lies. */
  readonly name: string;
  /** Decoded, and with no empty, `.` or `..` segment. */
  readonly path: string;
  /** The query of a file that was named by its URL, with the `?`. */
  readonly search?: string;
  readonly source: Source;
}

/** What one kind of caller may read by URL. A redirect is held to it like a URL that the caller gave. */
export interface Permit {
  /** Part of every cache key, so that no caller is served what only another's permit could fetch. */
  readonly id: string;
  /** Whether a URL that lies in this source may be read from it, with its credentials. */
  readonly opensSource: (url: URL, source: Source) => boolean;
  /** For the URLs that are fetched without credentials. */
  readonly reach: AllowList;
}

/** A file that the gate has let a caller read. */
export interface Place extends SourceFile {
  readonly permit: Permit;
  /** Whether it is wanted beside a job's main input. */
  readonly isSecond?: boolean;
}

/** One state of a file. */
export interface Version {
  /** Changes whenever the file does. Empty if the source offers nothing of the kind. */
  readonly validator: string;
  /** In milliseconds since 1970. */
  readonly modified?: number;
  /** What the source's servers call this state. They need not agree. */
  readonly etags?: readonly string[];
  readonly policy?: CachePolicy;
  /** The source is down, and this is what it last said. */
  readonly stale?: boolean;
}

/** An open file. Whoever gets one closes it. */
export interface Download {
  readonly version: Version;
  /** `size` and `body` are as they were sent, with these content codings still on. */
  readonly codings?: readonly string[];
  readonly size?: number;
  readonly body: AsyncIterable<Uint8Array>;
  close(): void;
}

export interface Source {
  /** Tells sources apart in a cache that outlives their settings. It shows no secret. */
  readonly id: string;
  /** A remote source is not asked about a file on every request. */
  readonly remote: boolean;
  /** Whether a client's query may be passed on. S3 would take it for a command. */
  readonly takesQuery?: boolean;
  /** Whether it stands for one URL that lies in none of the configured sources. */
  readonly outside?: boolean;
  /** Gives only the version, with what the source says of it now, if the file is still at the `known` one. */
  openIfChanged(place: Place, known: Version, signal: AbortSignal): Promise<Download | Version>;
  /** `signal` gives up the waiting. It has no hold on the download once that is open. */
  open(place: Place, signal: AbortSignal): Promise<Download>;
}

/** What the log is told of a failure. None of it is a secret. */
export interface Cause {
  readonly code: string;
  readonly status?: number;
  /** The region that S3 says the bucket is in. */
  readonly region?: string;
  readonly reason?: 'source-timeout' | 'redirects';
}

/** `down` means that the source did not work, as against giving an answer that we cannot use. */
export class SourceError extends ScanlineError {
  /** `what` completes "The source of photos/cat.jpg ...". */
  constructor(
    { name }: Pick<Place, 'name'>,
    what: string,
    override readonly cause: Cause,
    readonly down = false,
  ) {
    super('source_failed', `The source of ${quote(name)} ${what}.`);
  }
}

/** Why a download is given up. Whoever still hears of it came too late to join. */
export const NOT_WANTED = new ScanlineError(
  'overloaded',
  'Nobody was waiting for the original any more. Try again.',
);

export const missing = (name: string, status = 404): ScanlineError =>
  new ScanlineError('not_found', `There is no original ${quote(name)}.`, { cause: { status } });

export const notAllowed = (detail: string): ScanlineError =>
  new ScanlineError('forbidden', detail, { cause: { reason: 'not-allowed' } });

/** An error's message may hold a path, an address or a password, so only its code is ever shown. */
export function codeOf(error: unknown): string {
  const { code, name } = error as NodeJS.ErrnoException;
  return typeof code === 'string' ? code : name;
}
