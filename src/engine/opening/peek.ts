import type { ByteSource } from '../../image/byte-reader.js';
import type { Format } from '../../image/format.js';
import type { Header } from '../../image/header.js';
import type { Host } from '../host.js';
import { JobSession } from '../session.js';
import { openFile } from './input-image.js';

/** Reads a file's header, and gives the file again from its start. */
export async function peekHeader(
  input: ByteSource,
  host: Host,
): Promise<{ format: Format; header: Header; input: ByteSource }> {
  const session = new JobSession(host);
  const chunks = Symbol.asyncIterator in input ? input[Symbol.asyncIterator]() : input[Symbol.iterator]();
  const seen: Uint8Array[] = [];
  async function* keeping(): AsyncGenerator<Uint8Array> {
    for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
      seen.push(next.value);
      await session.reserve(next.value.length, 'the start of the file');
      yield next.value;
    }
  }
  async function* again(): AsyncGenerator<Uint8Array> {
    try {
      for (let chunk = seen.shift(); chunk; chunk = seen.shift()) yield chunk;
      for (let next = await chunks.next(); !next.done; next = await chunks.next()) yield next.value;
    } finally {
      await chunks.return?.();
    }
  }
  try {
    const context = { purpose: 'facts', firstFrame: 0, lenient: false, onSize: () => undefined } as const;
    const { format, header } = await openFile(session.read(keeping()), session, context);
    return { format, header, input: again() };
  } finally {
    session.close();
  }
}
