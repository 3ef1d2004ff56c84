import { quote, ScanlineError } from '../../image/errors.js';
import type { CachePolicy } from '../cache-policy.js';

/** A file of a source. */
export interface Place {
  /** As clients know it: `source/path`, or the URL that they gave. No message says more about where it lies. */
  readonly name: string;
  /** Decoded, and with no empty, `.` or `..` segment. */
  readonly path: string;
  /** The query of a file that was named by its URL, with the `?`. */
  readonly search?: string;
  readonly source: Source;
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
  /** Gives only the version, with what the source says of it now, if the file is still at the `known` one. */
  openIfChanged(place: Place, known: Version): Promise<Download | Version>;
  open(place: Place): Promise<Download>;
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

export const missing = (name: string, status = 404): ScanlineError =>
  new ScanlineError('not_found', `There is no original ${quote(name)}.`, { cause: { status } });

export const notAllowed = (detail: string): ScanlineError =>
  new ScanlineError('forbidden', detail, { cause: { reason: 'not-allowed' } });

/** An error's message may hold a path, an address or a password, so only its code is ever shown. */
export function codeOf(error: unknown): string {
  const { code, name } = error as NodeJS.ErrnoException;
  return typeof code === 'string' ? code : name;
}
