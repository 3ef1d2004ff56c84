import { setImmediate } from 'node:timers/promises';
import { ByteReader } from '../image/byte-reader.js';
import { ScanlineError } from '../image/errors.js';
import { checkLimit, type Limits } from '../image/limits.js';
import { BrotliStreams } from '../workers/brotli-streams.js';
import { DownloadQueue } from './download-queue.js';
import { SourceError, type Download, type Place, type Version } from './sources/source.js';

type Bytes = AsyncIterable<Uint8Array>;

const MIB = 1 << 20;

/** A connection's buffers, and the chunk that is on its way. */
const CONNECTION_BYTES = MIB / 4;

/** A decoder's tables and buffers. Brotli's window comes on top. */
const DECODER_BYTES = MIB;

/** A request that waits holds next to nothing, so many more may wait than for a worker. */
const WAITING_PER_QUEUED_JOB = 8;

/** Shares of `MAX_MEMORY`. There is always room for two of Brotli's largest windows. */
const ROOM = {
  connections: { share: 1 / 16, leastBytes: 16 * MIB },
  decoders: { share: 1 / 16, leastBytes: 34 * MIB },
};

export interface DownloadSettings extends Limits {
  readonly maxMemory: number;
  readonly maxQueue: number;
  readonly sourceTimeoutMs: number;
}

/** Throws once there are more bytes than an original may have. */
export async function* withinLimit(bytes: Bytes, limits: Limits, statedSize = 0): Bytes {
  const check = (size: number): void =>
    checkLimit(limits, 'maxBytes', size, `The original has at least ${size} bytes`);
  let length = 0;
  check(statedSize);
  for await (const chunk of bytes) {
    check((length += chunk.length));
    yield chunk;
  }
}

/**
 * Anyone can name new hosts, so all that lies outside the sources takes its turns as one. Second images have a
 * queue of their own, as the downloads that are ahead of them may be waiting for them.
 */
const queueOf = ({ source, isSecond = false }: Place): string =>
  `${source.outside ? 'outside' : source.id} ${isSecond}`;

/** Opens and decodes originals, within the memory that downloads may have. */
export class Downloads {
  private readonly connections: DownloadQueue;
  private readonly decoders: DownloadQueue;
  private readonly brotli = new BrotliStreams();

  /** `onCharge` is told of each rise or fall in the memory that they hold. */
  constructor(
    private readonly settings: DownloadSettings,
    onCharge: (bytes: number) => void,
  ) {
    [this.connections, this.decoders] = [ROOM.connections, ROOM.decoders].map(
      ({ share, leastBytes }) =>
        new DownloadQueue(
          {
            maxBytes: Math.max(share * settings.maxMemory, leastBytes),
            maxWaiting: WAITING_PER_QUEUED_JOB * settings.maxQueue,
            maxWaitMs: settings.sourceTimeoutMs,
          },
          onCharge,
        ),
    );
  }

  /** `signal` gives up the waiting. It has no hold on the download once that is open. */
  open(place: Place, signal: AbortSignal): Promise<Download> {
    return this.connect(place, signal, () => place.source.open(place, signal));
  }

  openIfChanged(place: Place, known: Version, signal: AbortSignal): Promise<Download | Version> {
    return this.connect(place, signal, () => place.source.openIfChanged(place, known, signal));
  }

  /**
   * Undoes a body's content codings as it is read. This is the last thing that happens to a download, so what a
   * few bytes unpack to is never stored, and is made only as fast and as long as a job takes it. gzip is undone on the
   * main thread, which gets a turn after every piece.
   */
  async *decode(place: Place, body: Bytes, codings: readonly string[], signal: AbortSignal): Bytes {
    try {
      yield* codings.reduceRight(
        (bytes, coding) => withinLimit(this.decodeLayer(place, bytes, coding, signal), this.settings),
        body,
      );
    } catch (error) {
      if (!(error instanceof ScanlineError) || error.code !== 'corrupt_image') throw error;
      throw new SourceError(place, `sent damaged or truncated ${codings.join(', ')} data`, {
        code: 'bad_encoding',
      });
    }
  }

  close(): void {
    this.brotli.close();
  }

  private async connect<Answer extends Download | Version>(
    place: Place,
    signal: AbortSignal,
    ask: () => Promise<Answer>,
  ): Promise<Answer> {
    if (!place.source.remote) return ask();
    const release = await this.connections.acquire(queueOf(place), CONNECTION_BYTES, signal);
    try {
      const answer = await ask();
      if ('body' in answer) return { ...answer, close: () => (release(), answer.close()) };
      release();
      return answer;
    } catch (error) {
      release();
      throw error;
    }
  }

  private async *decodeLayer(place: Place, bytes: Bytes, coding: string, signal: AbortSignal): Bytes {
    const pause = async (): Promise<void> => {
      await setImmediate();
      signal.throwIfAborted();
    };
    const reader = new ByteReader(bytes, pause);
    const [brotli, gzip] = await Promise.all([
      import('../compression/brotli.js'),
      import('../compression/gzip.js'),
    ]);
    const window = coding === 'br' ? brotli.windowBytes(await reader.peek(1)) : 0;
    const release = await this.decoders.acquire(queueOf(place), DECODER_BYTES + window, signal);
    const pieces =
      coding === 'br'
        ? brotli.decompressBrotli(reader.rest(), Infinity, () => this.brotli.open())
        : (coding === 'deflate' ? gzip.inflate : gzip.gunzip)(reader, { pause }, 'The body');
    // A reader that has failed may never come back to end the iteration.
    const stop = (): void => void pieces.return(undefined).then(release, release);
    signal.addEventListener('abort', stop);
    try {
      signal.throwIfAborted();
      for await (const piece of pieces) {
        await pause();
        yield piece;
      }
      signal.throwIfAborted();
    } finally {
      signal.removeEventListener('abort', stop);
      release();
    }
  }
}
