import { crc32 } from 'node:zlib';
import type { ByteQueue } from '../../../image/byte-queue.js';
import { latin1, matchesAt, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, TruncatedError } from '../../../image/errors.js';
import type { CompressedInput } from '../../../compression/inflater.js';
import type { Kernels } from '../../../workspace/workspace.js';
import { MAX_NUMBER } from '../syntax.js';

const HEAD_BYTES = 8;
const CRC_BYTES = 4;
const SEQUENCE_BYTES = 4;

/** What `type` is where the input ends, and where what follows is no chunk. */
export const [NO_MORE, NO_CHUNK] = ['no more', 'no chunk'];

/** Walks over a file's chunks. After `next`, the chunk is passed with `read`, `skip` or `pixelData`. */
export class ChunkReader {
  type = NO_MORE;
  /** The bytes of the chunk's data that have not been read. */
  left = 0;
  private crc = 0;

  constructor(readonly reader: ByteReader) {}

  get atEnd(): boolean {
    return this.type === 'IEND' || this.type === NO_MORE || this.type === NO_CHUNK;
  }

  /** Whether the file cannot be shown without understanding the chunk. */
  get critical(): boolean {
    return this.type < 'a';
  }

  /** A reader that goes on from here without moving this one: see `ByteReader.fork`. */
  fork(queue: ByteQueue): ChunkReader {
    const { type, left, crc } = this;
    return Object.assign(new ChunkReader(this.reader.fork(queue)), { type, left, crc });
  }

  async next(): Promise<void> {
    this.type = NO_MORE;
    if (!(await this.reader.fill(HEAD_BYTES))) return;
    const head = this.reader.consume(HEAD_BYTES);
    const type = latin1(head.subarray(4));
    this.left = viewOf(head).getUint32(0);
    this.type = /^[A-Za-z]{4}$/.test(type) && this.left <= MAX_NUMBER ? type : NO_CHUNK;
    this.crc = crc32(head.subarray(4));
  }

  /** The chunk's data, whose length the caller has checked. Nothing if it is damaged and can be done without. */
  async read(): Promise<Uint8Array | undefined> {
    const data = this.counted(await this.reader.read(this.left));
    if (await this.intact()) return data;
    if (this.critical) throw this.damaged();
    return undefined;
  }

  async skip(): Promise<void> {
    await this.reader.skip(this.left + CRC_BYTES);
  }

  /**
   * The data of this chunk and of those of its type that follow it. The next other chunk is left begun.
   * Targets must lie in the workspace of the `kernels`.
   */
  pixelData(kernels: Kernels): CompressedInput {
    const { type, reader } = this;
    const prefix = type === 'fdAT' ? SEQUENCE_BYTES : 0;
    const typeCrc = crc32(type);
    let begun = false;
    return async (target) => {
      let count = 0;
      try {
        while (count < target.length && this.type === type) {
          if (!begun && prefix > 0) this.counted(await reader.read(Math.min(prefix, this.left)));
          begun = this.left > 0;
          if (begun) {
            const wanted = Math.min(this.left, target.length - count);
            const piece = reader.buffered.length > 0 ? reader.consume(wanted) : await reader.readSome(wanted);
            target.set(piece, count);
            this.crc = kernels.continueCrc(this.crc, target.byteOffset + count, piece.length) >>> 0;
            this.left -= piece.length;
            count += piece.length;
          } else if (this.passesToTwin()) this.crc = typeCrc;
          else if (await this.intact()) await this.next();
          else throw this.damaged();
        }
      } catch (error) {
        if (!(error instanceof TruncatedError)) throw error;
        this.type = NO_MORE;
      }
      return count;
    };
  }

  /** Moves on without waiting if the chunk is intact and the next is of its type. Most files have a thousand such. */
  private passesToTwin(): boolean {
    const { buffered } = this.reader;
    if (!matchesAt(buffered, this.type, CRC_BYTES + HEAD_BYTES - this.type.length)) return false;
    const view = viewOf(buffered);
    if (view.getUint32(0) !== this.crc || view.getUint32(CRC_BYTES) > MAX_NUMBER) return false;
    this.left = view.getUint32(CRC_BYTES);
    this.reader.consume(CRC_BYTES + HEAD_BYTES);
    return true;
  }

  private counted(data: Uint8Array): Uint8Array {
    if (data.length > 0) this.crc = crc32(data, this.crc);
    this.left -= data.length;
    return data;
  }

  private async intact(): Promise<boolean> {
    return (await this.reader.readView(CRC_BYTES)).getUint32(0) === this.crc;
  }

  private damaged(): Error {
    return corrupt(`The PNG is damaged: the CRC of its ${this.type} chunk is wrong.`);
  }
}
