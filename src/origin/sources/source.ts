import { quote, ScanlineError } from '../../image/errors.js';

/** A file of a configured source. */
export interface Place {
  /** `source/path`, as clients know it. No message says more about where the file lies. */
  readonly name: string;
  /** Decoded, and with no empty, `.` or `..` segment. */
  readonly path: string;
  readonly source: Source;
}

/** One state of a file. */
export interface Version {
  /** Changes whenever the file does. Empty if the source offers nothing of the kind. */
  readonly validator: string;
  /** In milliseconds since 1970. */
  readonly modified?: number;
  /** The headers that ask a server whether this is still current. */
  readonly conditions?: Readonly<Record<string, string>>;
}

/** An open file. Whoever gets one closes it. */
export interface Download {
  readonly version: Version;
  readonly size?: number;
  readonly body: AsyncIterable<Uint8Array>;
  close(): void;
}

export interface Source {
  /** Tells sources apart in a cache that outlives their settings. It holds no secret. */
  readonly id: string;
  /** A remote source is not asked about a file on every request. */
  readonly remote: boolean;
  /** Gives undefined if the file is still at the `known` version. */
  openIfChanged(place: Place, known: Version): Promise<Download | undefined>;
  open(place: Place): Promise<Download>;
  close?(): Promise<void>;
}

export const missing = (name: string): ScanlineError =>
  new ScanlineError('not_found', `There is no original ${quote(name)}.`);

/** `what` completes "The source of photos/cat.jpg ...". */
export const sourceFailed = ({ name }: Place, what: string): ScanlineError =>
  new ScanlineError('source_failed', `The source of ${quote(name)} ${what}.`);

/** An error's message may hold a path, an address or a password, so only its code is ever shown. */
export function codeOf(error: unknown): string {
  const { code, name } = error as NodeJS.ErrnoException;
  return typeof code === 'string' ? code : name;
}
