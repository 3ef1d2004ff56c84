import { matchesAt } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import { createHeader, type Header } from '../../../image/header.js';
import type { Orientation } from '../../../image/orientation.js';
import { channelsFor, type Size } from '../../../image/picture.js';

// The size and image metadata that a JPEG XL codestream begins with (ISO/IEC 18181-1).

export const CODESTREAM_SIGNATURE = '\xff\x0a';

/** Thrown if the bytes end within the header. */
export class NeedMoreBytes extends Error {}

/** An offset and a number of bits. A field picks one of four. */
type Distribution = readonly [offset: number, bits?: number];

// prettier-ignore
const DISTRIBUTIONS = {
  side: [[1, 9], [1, 13], [1, 18], [1, 30]],
  previewEighths: [[16], [32], [1, 5], [33, 9]],
  previewSide: [[1, 6], [65, 8], [321, 10], [1345, 12]],
  tickNumerator: [[100], [1000], [1, 10], [1, 30]],
  tickDenominator: [[1], [1001], [1, 8], [1, 10]],
  loops: [[0], [0, 3], [0, 16], [0, 32]],
  integerBits: [[8], [10], [12], [1, 6]],
  floatBits: [[32], [16], [24], [1, 6]],
  extraChannels: [[0], [1], [2, 4], [1, 12]],
  enumeration: [[0], [1], [2, 4], [18, 6]],
  shift: [[0], [3], [4], [1, 3]],
  nameLength: [[0], [0, 4], [16, 5], [48, 10]],
  filterArray: [[1], [0, 2], [3, 4], [19, 8]],
} as const satisfies Record<string, readonly Distribution[]>;

const RATIOS = [1, 12 / 10, 4 / 3, 3 / 2, 16 / 9, 5 / 4, 2];
const Channel = { alpha: 0, spot: 2, filterArray: 5 } as const;
const GREY = 1;

class Bits {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** Least significant bit first. */
  take(count: number): number {
    if (this.position + count > 8 * this.bytes.length) throw new NeedMoreBytes();
    let value = 0;
    for (let bit = 0; bit < count; bit++, this.position++)
      value += ((this.bytes[this.position >> 3] >> (this.position & 7)) & 1) * 2 ** bit;
    return value;
  }

  field(name: keyof typeof DISTRIBUTIONS): number {
    const [offset, bits = 0]: Distribution = DISTRIBUTIONS[name][this.take(2)];
    return offset + this.take(bits);
  }
}

function readSize(bits: Bits, readSide: (inEighths: boolean) => number): Size {
  const inEighths = bits.take(1) === 1;
  const height = readSide(inEighths);
  const ratio = bits.take(3);
  return { height, width: ratio === 0 ? readSide(inEighths) : Math.floor(height * RATIOS[ratio - 1] + 1e-6) };
}

const readImageSize = (bits: Bits): Size =>
  readSize(bits, (inEighths) => (inEighths ? 8 * (bits.take(5) + 1) : bits.field('side')));

function readBitDepth(bits: Bits): number {
  if (!bits.take(1)) return bits.field('integerBits');
  const depth = bits.field('floatBits');
  bits.take(4);
  return depth;
}

function readChannelType(bits: Bits): number {
  if (bits.take(1)) return Channel.alpha;
  const type = bits.field('enumeration');
  readBitDepth(bits);
  bits.field('shift');
  const nameLength = bits.field('nameLength');
  bits.position += 8 * nameLength + (type === Channel.alpha ? 1 : type === Channel.spot ? 64 : 0);
  if (type === Channel.filterArray) bits.field('filterArray');
  return type;
}

function readExtraFields(bits: Bits): Partial<Header> {
  const orientation = (bits.take(3) + 1) as Orientation;
  if (bits.take(1)) readImageSize(bits);
  if (bits.take(1)) readSize(bits, (inEighths) => bits.field(inEighths ? 'previewEighths' : 'previewSide'));
  if (!bits.take(1)) return { orientation };
  bits.field('tickNumerator');
  bits.field('tickDenominator');
  const loop = bits.field('loops');
  bits.take(1);
  return { orientation, animated: true, loop };
}

export function parseCodestream(bytes: Uint8Array): Header {
  const bits = new Bits(bytes);
  bits.take(16);
  if (!matchesAt(bytes, CODESTREAM_SIGNATURE)) throw corrupt('The JPEG XL codestream has no signature.');
  const size = readImageSize(bits);
  if (bits.take(1)) return createHeader(size);
  const extra = bits.take(1) ? readExtraFields(bits) : {};
  const bitDepth = readBitDepth(bits);
  bits.take(1);
  const alpha = Array.from({ length: bits.field('extraChannels') }, () => readChannelType(bits)).includes(
    Channel.alpha,
  );
  bits.take(1);
  const plainSrgb = bits.take(1) === 1;
  const icc = !plainSrgb && bits.take(1) === 1;
  const grey = !plainSrgb && bits.field('enumeration') === GREY;
  return createHeader({ ...size, ...extra, bitDepth, icc, channels: channelsFor(!grey, alpha) });
}
