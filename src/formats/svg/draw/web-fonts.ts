import { decompressBrotli } from '../../../compression/brotli.js';
import { inflate } from '../../../compression/gzip.js';
import { faceInMemory, type Face } from '../../../fonts/installed.js';
import { ByteReader, latin1, matchesAt, viewOf } from '../../../image/byte-reader.js';
import { ScanlineError } from '../../../image/errors.js';
import { expectAllocation } from '../../../image/heap.js';
import { words } from '../../png/syntax.js';

// The fonts that a drawing brings: TrueType and OpenType, bare or packed as WOFF or WOFF2.

type Table = readonly [tag: string, data: Uint8Array];

/** For all fonts of one drawing, unpacked. */
const MAX_UNPACKED_BYTES = 24 << 20;

const [WOFF_HEADER_BYTES, WOFF_ENTRY_BYTES, WOFF2_HEADER_BYTES] = [44, 20, 48];

/** The first of the tags that WOFF2 gives by number, which are all that we tell apart. */
const KNOWN_TAGS = [
  'cmap',
  'head',
  'hhea',
  'hmtx',
  'maxp',
  'name',
  'OS/2',
  'post',
  'cvt ',
  'fpgm',
  'glyf',
  'loca',
];
const TAG_FOLLOWS = 63;

function sfntOf(packed: Uint8Array, tables: readonly Table[]): Uint8Array {
  const padded = (length: number): number => Math.ceil(length / 4) * 4;
  let offset = 12 + 16 * tables.length;
  const file = Buffer.alloc(tables.reduce((sum, [, data]) => sum + padded(data.length), offset));
  file.set(packed.subarray(4, 8));
  file.writeUInt16BE(tables.length, 4);
  for (const [index, [tag, data]] of tables.entries()) {
    file.write(tag, 12 + 16 * index, 'latin1');
    file.set(words(offset, data.length), 20 + 16 * index);
    file.set(data, offset);
    offset += padded(data.length);
  }
  return file;
}

export class FontUnpacker {
  private room = MAX_UNPACKED_BYTES;

  /** Undefined for what is no font, or is damaged or too large. */
  async faceOf(file: Uint8Array): Promise<Face | undefined> {
    try {
      if (matchesAt(file, 'wOFF')) return faceInMemory(sfntOf(file, await this.woffTables(file)));
      if (!matchesAt(file, 'wOF2')) return faceInMemory(file);
      // Both libraries unpack WOFF2 themselves, so its outlines may stay as they are.
      const face = faceInMemory(sfntOf(file, await this.woff2Facts(file)));
      return face && { ...face, bytes: () => file };
    } catch (error) {
      if (error instanceof ScanlineError || error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private async gather(chunks: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<Uint8Array> {
    const all: Uint8Array[] = [];
    for await (const chunk of chunks) {
      if ((this.room -= chunk.length) < 0) throw new RangeError('The fonts are too large.');
      expectAllocation(chunk.length);
      all.push(chunk);
    }
    // Once joined, and once more as a font file.
    expectAllocation(2 * all.reduce((sum, { length }) => sum + length, 0));
    return Buffer.concat(all);
  }

  private async woffTables(file: Uint8Array): Promise<Table[]> {
    const view = viewOf(file);
    const tables: Table[] = [];
    for (let index = 0; index < view.getUint16(12); index++) {
      const at = WOFF_HEADER_BYTES + WOFF_ENTRY_BYTES * index;
      const [offset, packedLength, length] = [4, 8, 12].map((field) => view.getUint32(at + field));
      const stored = [file.subarray(offset, offset + packedLength)];
      const chunks =
        packedLength < length
          ? inflate(new ByteReader(stored), { pause: () => undefined }, 'A font')
          : stored;
      tables.push([latin1(file.subarray(at, at + 4)), await this.gather(chunks)]);
    }
    return tables;
  }

  /** The tables that a face is chosen by. */
  private async woff2Facts(file: Uint8Array): Promise<Table[]> {
    const view = viewOf(file);
    let at = WOFF2_HEADER_BYTES;
    function base128(): number {
      let value = 0;
      do value = 128 * value + (view.getUint8(at) & 0x7f);
      while (view.getUint8(at++) & 0x80);
      return value;
    }
    const entries = Array.from({ length: view.getUint16(12) }, () => {
      const flags = view.getUint8(at++);
      const tag =
        (flags & TAG_FOLLOWS) === TAG_FOLLOWS
          ? latin1(file.subarray(at, (at += 4)))
          : KNOWN_TAGS[flags & TAG_FOLLOWS];
      const transformed = flags >> 6 !== (tag === 'glyf' || tag === 'loca' ? 3 : 0);
      const length = base128();
      return { tag, length: transformed ? base128() : length };
    });
    const data = await this.gather(
      decompressBrotli([file.subarray(at, at + view.getUint32(20))], MAX_UNPACKED_BYTES),
    );
    let end = 0;
    return entries
      .map(({ tag, length }): Table => [tag, data.subarray(end, (end += length))])
      .filter(([tag]) => ['cmap', 'name', 'OS/2'].includes(tag));
  }
}
