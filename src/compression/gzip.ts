import { crc32 } from 'node:zlib';
import { matchesAt, viewOf, type ByteReader } from '../image/byte-reader.js';
import { corrupt } from '../image/errors.js';
import type { Job } from '../image/job.js';
import { Workspace } from '../workspace/workspace.js';
import { Inflater, isZlibHeader, type CompressedInput } from './inflater.js';

// Deflate in the wrappers that files and HTTP give it. The caller bounds the result by stopping.

const HEADER_BYTES = 10;
const TRAILER_BYTES = 8;
const Flag = { headerChecksum: 2, extra: 4, name: 8, comment: 16 } as const;

type Pausing = Pick<Job, 'pause'>;

export const isGzip = (head: Uint8Array): boolean => matchesAt(head, '\x1f\x8b\x08');

function inputFrom(reader: ByteReader): CompressedInput {
  return async (target) => {
    await reader.fill(target.length);
    const bytes = reader.consume(target.length);
    target.set(bytes);
    return bytes.length;
  };
}

/** A file's name or comment ends with a zero. */
async function skipText(reader: ByteReader): Promise<void> {
  for (let end = -1; end < 0; reader.consume(end < 0 ? reader.buffered.length : end + 1)) {
    if (!(await reader.fill(1))) throw reader.truncated();
    end = reader.buffered.indexOf(0);
  }
}

async function skipHeader(reader: ByteReader, subject: string): Promise<void> {
  const header = await reader.read(HEADER_BYTES);
  if (!isGzip(header)) throw corrupt(`${subject} is not gzip.`);
  const flags = header[3];
  if (flags & Flag.extra) await reader.skip((await reader.readView(2)).getUint16(0, true));
  for (const text of [Flag.name, Flag.comment]) if (flags & text) await skipText(reader);
  if (flags & Flag.headerChecksum) await reader.skip(2);
}

/** Yields one stream's bytes, and gives back to the reader what follows it. */
type Inflate = (wrapper: 'zlib' | 'none') => AsyncGenerator<Uint8Array>;

/** Passes on what `run` makes of the reader's streams, which share one workspace. */
async function* inflating(
  reader: ByteReader,
  job: Pausing,
  subject: string,
  run: (inflateNext: Inflate) => AsyncGenerator<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const workspace = Workspace.acquire(Inflater.memory(1));
  try {
    const inflater = new Inflater(workspace, job, subject, 1);
    yield* run(async function* (wrapper) {
      await inflater.begin(inputFrom(reader), wrapper);
      while (await inflater.fill(1)) {
        const count = inflater.available;
        const start = inflater.take(count);
        yield workspace.bytes.slice(start, start + count);
      }
      if (!inflater.ended) throw reader.truncated();
      if (wrapper === 'zlib') await inflater.finish();
      else reader.putBack(inflater.unusedInput());
    });
  } finally {
    workspace.release();
  }
}

/** The contents of a gzip file (RFC 1952), all its members in a row. `subject` starts its error messages. */
export const gunzip = (reader: ByteReader, job: Pausing, subject: string): AsyncGenerator<Uint8Array> =>
  inflating(reader, job, subject, async function* (inflateNext) {
    do {
      await skipHeader(reader, subject);
      let checksum = 0;
      for await (const chunk of inflateNext('none')) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
      if (viewOf(await reader.read(TRAILER_BYTES)).getUint32(0, true) !== checksum)
        throw corrupt(`${subject} is damaged: its checksum is wrong.`);
    } while (isGzip(await reader.peek(3)));
  });

/** What HTTP calls deflate: a zlib stream, or the bare one that some servers send in its place. */
export const inflate = (reader: ByteReader, job: Pausing, subject: string): AsyncGenerator<Uint8Array> =>
  inflating(reader, job, subject, async function* (inflateNext) {
    yield* inflateNext(isZlibHeader(await reader.peek(2)) ? 'zlib' : 'none');
  });
