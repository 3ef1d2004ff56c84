import { matchesAt } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import { createHeader, type ColourTags, type Header } from '../../../image/header.js';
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
  frameFlags: [[0], [1, 4], [17, 8], [0, 13]],
  upsampling: [[1], [2], [4], [8]],
} as const satisfies Record<string, readonly Distribution[]>;

const RATIOS = [1, 12 / 10, 4 / 3, 3 / 2, 16 / 9, 5 / 4, 2];
const Channel = { alpha: 0, spot: 2, black: 4, filterArray: 5 } as const;
const Space = { rgb: 0, grey: 1 } as const;

/** The code points of H.273 for a white point and primaries. Those that are missing here need a profile. */
const PRIMARIES = new Map([
  ['1 1', 1],
  ['1 9', 9],
  ['1 11', 12],
  ['11 11', 11],
]);
const CUSTOM = 2;
const PLAIN_SRGB: ColourTags = {};

export interface ImageMetadata {
  /** It has no `colourTags` if only a profile can say what the colours are. */
  readonly header: Header;
  readonly premultiplied: boolean;
  /** Whether it is coded in XYB, as lossy pictures are. */
  readonly lossy: boolean;
  readonly cmyk: boolean;
  /** The bit after its colour encoding, if only the usual defaults can lie between that and the first frame. */
  readonly tail?: { readonly position: number; readonly hasExtensions: boolean };
  /** Of an animation. */
  readonly ticksPerSecond?: number;
}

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

function readChannel(bits: Bits): { type: number; premultiplied: boolean } {
  if (bits.take(1)) return { type: Channel.alpha, premultiplied: false };
  const type = bits.field('enumeration');
  readBitDepth(bits);
  bits.field('shift');
  const nameLength = bits.field('nameLength');
  bits.position += 8 * nameLength + (type === Channel.spot ? 64 : 0);
  if (type === Channel.filterArray) bits.field('filterArray');
  return { type, premultiplied: type === Channel.alpha && bits.take(1) === 1 };
}

/** A positive float of 16 bits. */
function readHalf(bits: Bits): number {
  const [mantissa, exponent] = [bits.take(10), bits.take(5)];
  return (1 + mantissa / 1024) * 2 ** (exponent - 15);
}

function readColourTags(bits: Bits, space: number, hasToneMapping: boolean): ColourTags | undefined {
  if (space !== Space.rgb && space !== Space.grey) return undefined;
  const white = bits.field('enumeration');
  if (white === CUSTOM) return undefined;
  const primaries = PRIMARIES.get(`${white} ${space === Space.grey ? 1 : bits.field('enumeration')}`);
  if (!primaries) return undefined;
  const hasGamma = bits.take(1) === 1;
  if (hasGamma) return undefined;
  const codePoints = { primaries, transfer: bits.field('enumeration') };
  bits.field('enumeration');
  return { codePoints, peakNits: hasToneMapping && !bits.take(1) ? readHalf(bits) : undefined };
}

function readExtraFields(bits: Bits): { facts: Partial<Header>; ticksPerSecond?: number } {
  const orientation = (bits.take(3) + 1) as Orientation;
  if (bits.take(1)) readImageSize(bits);
  if (bits.take(1)) readSize(bits, (inEighths) => bits.field(inEighths ? 'previewEighths' : 'previewSide'));
  if (!bits.take(1)) return { facts: { orientation } };
  const ticksPerSecond = bits.field('tickNumerator') / bits.field('tickDenominator');
  const loop = bits.field('loops');
  bits.take(1);
  return { facts: { orientation, animated: true, loop }, ticksPerSecond };
}

export function parseCodestream(bytes: Uint8Array): ImageMetadata {
  const bits = new Bits(bytes);
  bits.take(16);
  if (!matchesAt(bytes, CODESTREAM_SIGNATURE)) throw corrupt('The JPEG XL codestream has no signature.');
  const size = readImageSize(bits);
  if (bits.take(1))
    return {
      header: createHeader({ ...size, colourTags: PLAIN_SRGB }),
      premultiplied: false,
      lossy: true,
      cmyk: false,
      tail: { position: bits.position, hasExtensions: false },
    };
  const extra = bits.take(1) ? readExtraFields(bits) : undefined;
  const bitDepth = readBitDepth(bits);
  bits.take(1);
  const extraChannels = Array.from({ length: bits.field('extraChannels') }, () => readChannel(bits));
  const alpha = extraChannels.find(({ type }) => type === Channel.alpha);
  const lossy = bits.take(1) === 1;
  const plainSrgb = bits.take(1) === 1;
  const icc = !plainSrgb && bits.take(1) === 1;
  const space = plainSrgb ? Space.rgb : bits.field('enumeration');
  const colourTags = plainSrgb
    ? PLAIN_SRGB
    : icc
      ? undefined
      : readColourTags(bits, space, extra !== undefined);
  const channels = channelsFor(space !== Space.grey, alpha !== undefined);
  return {
    header: createHeader({ ...size, ...extra?.facts, bitDepth, icc, channels, colourTags }),
    premultiplied: alpha?.premultiplied === true,
    lossy,
    cmyk: extraChannels.some(({ type }) => type === Channel.black),
    ticksPerSecond: extra?.ticksPerSecond,
    tail: colourTags && !extra ? { position: bits.position, hasExtensions: true } : undefined,
  };
}

const USES_LF_FRAME = 32;

/** How many times smaller than the picture a lossy first frame is coded. It is 1 too where the header is unusual. */
export function upsamplingOf(codestream: Uint8Array, { tail }: ImageMetadata): number {
  const bits = new Bits(codestream);
  if (!tail || tail.position + 64 > 8 * codestream.length) return 1;
  bits.position = tail.position;
  const isUsual = !(tail.hasExtensions && bits.take(2)) && bits.take(1) === 1;
  bits.position = 8 * Math.ceil(bits.position / 8);
  if (!isUsual || bits.take(1)) return 1;
  // The frame's type and encoding.
  bits.take(3);
  return bits.field('frameFlags') & USES_LF_FRAME ? 1 : bits.field('upsampling');
}
