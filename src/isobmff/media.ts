// The data of a HEIF file's items and samples, given out while the file arrives.
import { ByteReader } from '../image/byte-reader.js';
import type { Job } from '../image/job.js';
import { TruncatedError } from '../image/errors.js';

export interface Extent {
  readonly offset: number;
  readonly length: number;
}

/** Where some data lies: within the file, or within `inline` if there is that. */
export interface Location {
  readonly extents: readonly Extent[];
  readonly inline?: Uint8Array;
}

export const lengthAt = ({ extents }: Location): number =>
  extents.reduce((sum, { length }) => sum + length, 0);

/** How far into the file the data reaches. */
export const endOf = ({ extents, inline }: Location): number =>
  inline ? 0 : extents.reduce((end, { offset, length }) => Math.max(end, offset + length), 0);

/** A part of the file that is still to come, and the pieces of it that wait for its reader. */
interface Claim {
  readonly start: number;
  readonly end: number;
  readonly pieces: Uint8Array[];
  dropped: boolean;
}

/** What an array costs beside its bytes. */
const PIECE_BYTES = 128;
const RESERVE_BYTES = 256 * 1024;
const PURPOSE = 'the parts of the file that wait to be decoded';

const costOf = (pieces: readonly Uint8Array[]): number =>
  pieces.reduce((sum, { length }) => sum + length + PIECE_BYTES, 0);

/**
 * It has two phases. While the header is read, all that has arrived is held. Then the decoders `claim` what they
 * will need, and of the rest of the file only claimed bytes are kept, until they are read. So a file whose data comes
 * in the order of decoding is never in memory, and any other order works too.
 */
export class MediaData {
  /** Reads the file from its start, in the first phase. */
  readonly boxes = new ByteReader(this.fromStart());

  private room = new Uint8Array(0);
  private heldLength = 0;
  /** How much of the file has arrived. */
  private position = 0;

  /** The claims that the file has not reached, the next one last; and those that it is within. */
  private ahead: Claim[] = [];
  private open: Claim[] = [];
  private sorted = true;
  private waitingBytes = 0;
  private reservedBytes = 0;

  constructor(
    private readonly reader: ByteReader,
    private readonly job: Job,
  ) {}

  /** The start of the file. */
  get held(): Uint8Array {
    return this.room.subarray(0, this.heldLength);
  }

  /** Reads on until `held` has so many bytes. False if the file is shorter. */
  async hold(length: number): Promise<boolean> {
    while (this.heldLength < length) {
      if (await this.reader.atEnd()) return false;
      const chunk = await this.reader.readSome(Infinity);
      if (this.heldLength + chunk.length > this.room.length) await this.grow(this.heldLength + chunk.length);
      this.room.set(chunk, this.heldLength);
      this.position = this.heldLength += chunk.length;
    }
    return true;
  }

  /** The first `most` bytes of some data, or all if it has fewer. */
  async peek({ extents, inline }: Location, most: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (const { offset, length } of extents) {
      if (most === 0) break;
      const end = offset + Math.min(length, most);
      if (inline ? end > inline.length : !(await this.hold(end))) throw new TruncatedError(this.position);
      pieces.push((inline ?? this.room).subarray(offset, end));
      most -= end - offset;
    }
    return pieces.length === 1 ? pieces[0] : new Uint8Array(Buffer.concat(pieces));
  }

  /** Keeps some data until it is read, or its reading is stopped. All claims are made before the first is read. */
  claim({ extents, inline }: Location): AsyncIterable<Uint8Array> {
    if (this.position > this.heldLength) throw new Error('The data that is claimed may have passed.');
    const whole = inline ?? this.held;
    const parts = extents.map(({ offset, length }) => {
      const end = offset + length;
      if (inline && end > inline.length) throw new TruncatedError(this.position);
      const rest: Claim = { start: Math.max(offset, whole.length), end, pieces: [], dropped: false };
      if (rest.start < end) this.ahead.push(rest);
      return { held: whole.subarray(offset, end), rest };
    });
    this.sorted = false;
    return this.read(parts);
  }

  /** Passes over what is left of the file before `end`, to see that it is there. */
  async finish(end: number): Promise<void> {
    if (end > this.position) await this.reader.skip(end - this.position);
    this.position = Math.max(this.position, end);
  }

  private async *fromStart(): AsyncIterable<Uint8Array> {
    for (let at = 0; await this.hold(at + 1);) yield this.room.subarray(at, (at = this.heldLength));
  }

  private async grow(least: number): Promise<void> {
    const length = Math.max(least, 2 * this.room.length);
    await this.job.reserve(length - this.room.length, PURPOSE);
    const room = new Uint8Array(length);
    room.set(this.held);
    this.room = room;
  }

  private async *read(parts: readonly { held: Uint8Array; rest: Claim }[]): AsyncIterable<Uint8Array> {
    try {
      for (const { held, rest } of parts) {
        yield held;
        while (rest.start < rest.end && (rest.pieces.length > 0 || this.position < rest.end)) {
          if (rest.pieces.length === 0) await this.dealChunk();
          yield* this.take(rest);
        }
      }
    } finally {
      for (const { rest } of parts) {
        this.take(rest);
        rest.dropped = true;
      }
    }
  }

  private take({ pieces }: Claim): Uint8Array[] {
    this.waitingBytes -= costOf(pieces);
    return pieces.splice(0);
  }

  /** Reads a chunk, and gives each claim its part. */
  private async dealChunk(): Promise<void> {
    if (!this.sorted) this.ahead.sort((a, b) => b.start - a.start);
    this.sorted = true;
    const chunk = await this.reader.readSome(Infinity);
    const at = this.position;
    this.position += chunk.length;
    while ((this.ahead.at(-1)?.start ?? Infinity) < this.position) this.open.push(...this.ahead.splice(-1));
    for (const { start, end, pieces, dropped } of this.open) {
      if (dropped) continue;
      const piece = chunk.subarray(Math.max(start - at, 0), end - at);
      this.waitingBytes += piece.length + PIECE_BYTES;
      for (; this.reservedBytes < this.waitingBytes; this.reservedBytes += RESERVE_BYTES)
        await this.job.reserve(RESERVE_BYTES, PURPOSE);
      // A view would keep all of its chunk.
      pieces.push(piece.length < chunk.length ? piece.slice() : piece);
    }
    this.open = this.open.filter(({ end, dropped }) => end > this.position && !dropped);
  }
}
