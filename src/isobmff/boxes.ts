import { latin1, matchesAt, viewOf, type ByteReader } from '../image/byte-reader.js';
import { corrupt } from '../image/errors.js';
import { checkLimit, type Limits } from '../image/limits.js';

// The boxes of ISO/IEC 14496-12, which AVIF, HEIC and JPEG XL's container are made of.

export interface Box {
  readonly type: string;
  readonly body: Uint8Array;
}

const MAX_CHILDREN = 65_536;
const MAX_BRAND_BYTES = 256;

/** Reads big-endian fields one after another. */
export class Fields {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get left(): number {
    return this.bytes.length - this.at;
  }

  take(count = this.left): Uint8Array {
    if (count < 0 || count > this.left)
      throw corrupt('The image is truncated or damaged: a box is shorter than its contents.');
    return this.bytes.subarray(this.at, (this.at += count));
  }

  number(size: number): number {
    return this.take(size).reduce((value, byte) => value * 256 + byte, 0);
  }

  type(): string {
    return latin1(this.take(4));
  }
}

export function boxesIn(bytes: Uint8Array): Box[] {
  const boxes: Box[] = [];
  for (const fields = new Fields(bytes); fields.left >= 8;) {
    const [size, type] = [fields.number(4), fields.type()];
    if (
      boxes.push({
        type,
        body: fields.take(size === 0 ? fields.left : size === 1 ? fields.number(8) - 16 : size - 8),
      }) > MAX_CHILDREN
    ) {
      throw corrupt(`The image has more than ${MAX_CHILDREN} boxes in one place.`);
    }
  }
  return boxes;
}

/** A box's type and the length of its body, which is infinite if it runs to the end of the file. */
export async function readBoxHead(reader: ByteReader): Promise<{ type: string; length: number }> {
  const fields = new Fields(await reader.read(8));
  const [size, type] = [fields.number(4), fields.type()];
  const length =
    size === 0 ? Infinity : size === 1 ? new Fields(await reader.read(8)).number(8) - 16 : size - 8;
  if (length < 0) throw corrupt('The image has a box that is shorter than its own header.');
  return { type, length };
}

/** A body that runs to the end of the file is measured only as far as the limit on metadata. */
export async function bodyLength(reader: ByteReader, length: number, limits: Limits): Promise<number> {
  return length === Infinity ? (await reader.peek(limits.maxMetadataBytes + 1)).length : length;
}

/** The body of a box whose head has just been read, held to the limit on metadata. */
export async function readBoxBody(
  reader: ByteReader,
  { type, length }: { type: string; length: number },
  limits: Limits,
): Promise<Uint8Array> {
  const count = await bodyLength(reader, length, limits);
  checkLimit(limits, 'maxMetadataBytes', count, `The image's ${type} box has ${count} bytes`);
  return reader.read(count);
}

/** A box's fields after its version and flags. */
export function openFull({ body }: Box): { version: number; flags: number; fields: Fields } {
  const fields = new Fields(body);
  return { version: fields.number(1), flags: fields.number(3), fields };
}

/** The major brand, and then the compatible ones; none if the file is not made of boxes. */
export async function brandsOf(head: Uint8Array, reader: ByteReader): Promise<string[]> {
  if (!matchesAt(head, 'ftyp', 4)) return [];
  const body = latin1((await reader.peek(Math.min(viewOf(head).getUint32(0), MAX_BRAND_BYTES))).subarray(8));
  return (body.match(/.{4}/gs) ?? []).toSpliced(1, 1);
}

/** A big-endian field of up to 6 bytes. */
export function field(size: number, value: number): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntBE(value, 0, size);
  return bytes;
}

export function box(type: string, ...parts: (Uint8Array | string)[]): Buffer {
  const body = Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)),
  );
  return Buffer.concat([field(4, body.length + 8), Buffer.from(type, 'latin1'), body]);
}

/** EXIF in a box or an item begins with the offset of its TIFF header. */
export const unwrapExif = (data: Uint8Array): Uint8Array =>
  data.subarray(4 + new Fields(data.subarray(0, 4)).number(Math.min(4, data.length)));
export const wrapExif = (exif: Uint8Array): Uint8Array => Buffer.concat([field(4, 0), exif]);
