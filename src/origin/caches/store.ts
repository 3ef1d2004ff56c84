import { createHash } from 'node:crypto';
import type { Warning } from '../../image/job.js';
import type { Head } from '../../workers/protocol.js';
import type { Cause } from '../sources/source.js';

const CHECKSUM_BYTES = 32;
const LINE_FEED = 10;

/** A complete result. */
export interface Entry extends Head {
  readonly data: Buffer;
  readonly warnings?: readonly Warning[];
}

/** A store's refusal, with a cause that is fit for the log. */
export class StoreError extends Error {
  constructor(override readonly cause: Cause) {
    super(cause.code);
  }
}

/** Holds results up to a total size, and drops the least recently used. Keys are hexadecimal. Any call may fail. */
export interface Store {
  get(key: string): Entry | undefined | Promise<Entry | undefined>;
  put(key: string, entry: Entry): void | Promise<void>;
  close?(): void;
}

const checksum = (key: string, head: Uint8Array, data: Uint8Array): Buffer =>
  createHash('sha256').update(key).update(head).update(data).digest();

/** An entry for a store outside the process: a checksum, a line of JSON, and the data. */
export function seal(key: string, { data, mime, extension, warnings }: Entry): Buffer {
  const head = Buffer.from(`${JSON.stringify({ mime, extension, warnings })}\n`);
  return Buffer.concat([checksum(key, head, data), head, data]);
}

/** Gives nothing for bytes that are damaged, or were stored under another key. */
export function unseal(key: string, sealed: Buffer): Entry | undefined {
  const start = sealed.indexOf(LINE_FEED, CHECKSUM_BYTES) + 1;
  const [head, data] = [sealed.subarray(CHECKSUM_BYTES, start), sealed.subarray(start)];
  if (!checksum(key, head, data).equals(sealed.subarray(0, CHECKSUM_BYTES))) return undefined;
  return { ...(JSON.parse(head.toString()) as Omit<Entry, 'data'>), data };
}
