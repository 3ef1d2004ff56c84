import { pack } from 'tar-stream';
import type { Chunks } from '../image/format.js';
import { findJpegs, type FoundJpeg } from '../formats/jpeg/carve/index.js';
import type { ByteSource } from '../image/byte-reader.js';
import { ScanlineError } from '../image/errors.js';
import type { Host } from './host.js';
import { JobSession } from './session.js';

/** A file's place in the manifest, as an object and as text. */
const MANIFEST_ENTRY_BYTES = 512;

const MAX_PADDING_BYTES = 1024;

export interface CarvedJpeg extends FoundJpeg {
  /** `000.jpg`, `001.jpg`, and so on. */
  readonly name: string;
}

/** Recovers the JPEGs of a disk image, in order. The host's `maxBytes` limits the image. */
export async function* carveJpegs(input: ByteSource, host: Host = {}): AsyncGenerator<CarvedJpeg> {
  const session = new JobSession(host);
  try {
    const reader = session.read(input);
    if (await reader.atEnd())
      throw new ScanlineError('invalid_request', 'The input is empty. Send a disk or memory-card image.');
    let count = 0;
    for await (const found of findJpegs(reader, session)) {
      await session.reserve(MANIFEST_ENTRY_BYTES, 'the list of recovered files');
      yield { name: `${String(count++).padStart(3, '0')}.jpg`, ...found };
    }
  } finally {
    session.close();
  }
}

export function manifestFile(entries: readonly Omit<CarvedJpeg, 'bytes'>[]): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(entries, undefined, 2)}\n`);
}

/** A tar of the JPEGs of a disk image, and then `manifest.json`. The same input gives the same bytes. */
export async function* runCarve(input: ByteSource, host: Host = {}): Chunks {
  const tar = pack();
  const add = (name: string, bytes: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => {
      const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      tar
        .entry({ name, mtime: new Date(0) }, body, (error) => (error ? reject(error) : resolve()))
        .on('error', reject);
    });
  async function fill(): Promise<void> {
    const manifest = [];
    for await (const { bytes, ...entry } of carveJpegs(input, host)) {
      manifest.push(entry);
      await add(entry.name, bytes);
    }
    await add('manifest.json', manifestFile(manifest));
    tar.finalize();
  }
  fill().catch((error: Error) => tar.destroy(error));
  // The library's padding is a view of one shared buffer, and a chunk must be the receiver's own.
  for await (const chunk of tar as AsyncIterable<Uint8Array>)
    yield chunk.length > MAX_PADDING_BYTES ? chunk : new Uint8Array(chunk);
}
