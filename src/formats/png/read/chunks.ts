import { crc32 } from 'node:zlib';
import { latin1, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, TruncatedError } from '../../../image/errors.js';
import type { CompressedInput } from '../../../compression/inflater.js';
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

  /** The data of this chunk and of those of its type that follow it. The next other chunk is left begun. */
  pixelData(): CompressedInput {
    const { type } = this;
    const prefix = type === 'fdAT' ? SEQUENCE_BYTES : 0;
    let begun = false;
    return async (target) => {
      let count = 0;
      try {
        while (count < target.length && this.type === type) {
          if (!begun && prefix > 0) this.counted(await this.reader.read(Math.min(prefix, this.left)));
          begun = this.left > 0;
          if (begun) {
            const piece = await this.reader.readSome(Math.min(this.left, target.length - count));
            target.set(this.counted(piece), count);
            count += piece.length;
          } else if (await this.intact()) await this.next();
          else throw this.damaged();
        }
      } catch (error) {
        if (!(error instanceof TruncatedError)) throw error;
        this.type = NO_MORE;
      }
      return count;
    };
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
