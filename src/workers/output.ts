import type { ByteSource } from '../image/byte-reader.js';
import { extensionOf, type Format } from '../image/format.js';
import type { Warning } from '../image/job.js';
import type { Head } from './protocol.js';

/** What a task gives. */
export interface Output {
  readonly head: Head;
  readonly body: ByteSource;
  readonly warnings?: ReadonlySet<Warning>;
}

export const headOf = (format: Format): Head => ({ mime: format.mime, extension: extensionOf(format) });

export const jsonOutput = (value: unknown): Output => ({
  head: { mime: 'application/json', extension: 'json' },
  body: [Buffer.from(JSON.stringify(value))],
});
