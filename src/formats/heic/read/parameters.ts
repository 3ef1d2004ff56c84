import { UNSPECIFIED } from '../../../colour/code-points.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import { Bits } from '../../../isobmff/bits.js';
import type { CodedPicture, StreamFacts } from '../../../isobmff/planes/coded.js';
import { unitsOf } from './units.js';

// HEVC's sequence parameter set (ITU-T H.265, 7.3.2.2), as far as the colour description near its end.

const SEQUENCE_PARAMETER_SET = 33;
const MAX_SET_BYTES = 8192;
const MAX_BIT_DEPTH = 16;
const PROFILE_BITS = 88;
const LEVEL_BITS = 8;
const EXTENDED_ASPECT_RATIO = 255;

/** By chroma_format_idc. */
const CHROMA_FORMATS = [undefined, { x: 2, y: 2 }, { x: 2, y: 1 }, { x: 1, y: 1 }] as const;

/** A 3 after two zeros is only there to keep a start code from appearing. */
const unescaped = (unit: Uint8Array): Uint8Array =>
  unit.filter((byte, at) => !(byte === 3 && unit[at - 1] === 0 && unit[at - 2] === 0));

/** A count from the file needs no limit of its own, as each code takes a bit and the bits soon run out. */
function skipCodes(bits: Bits, count: number): void {
  for (let index = 0; index < count; index++) bits.golomb();
}

function skipProfiles(bits: Bits, subLayers: number): void {
  bits.skip(PROFILE_BITS + LEVEL_BITS);
  const sizes = Array.from(
    { length: subLayers },
    () => bits.take(1) * PROFILE_BITS + bits.take(1) * LEVEL_BITS,
  );
  bits.skip(sizes.reduce((sum, size) => sum + size, subLayers > 0 ? 2 * (8 - subLayers) : 0));
}

function skipScalingLists(bits: Bits): void {
  // For each size of block: its lists, and the codes of one, with the DC term where there is one.
  // prettier-ignore
  for (const [lists, codes] of [[6, 16], [6, 64], [6, 65], [2, 65]])
    for (let list = 0; list < lists; list++) skipCodes(bits, bits.flag() ? codes : 1);
}

function skipReferenceSets(bits: Bits): void {
  for (let index = 0, count = bits.golomb(), pictures = 0; index < count; index++) {
    if (index > 0 && bits.flag()) {
      bits.skip(1);
      bits.golomb();
      const candidates = pictures + 1;
      pictures = 0;
      for (let picture = 0; picture < candidates; picture++) pictures += Number(bits.flag() || bits.flag());
    } else {
      pictures = bits.golomb() + bits.golomb();
      for (let picture = 0; picture < pictures; picture++) {
        bits.golomb();
        bits.skip(1);
      }
    }
  }
}

/** All between the depths and the usability information. */
function skipCodingTools(bits: Bits, subLayers: number): void {
  const orderBits = bits.golomb() + 4;
  skipCodes(bits, 3 * (bits.flag() ? subLayers + 1 : 1) + 6);
  if (bits.flag() && bits.flag()) skipScalingLists(bits);
  bits.skip(2);
  const pcm = bits.flag();
  if (pcm) {
    bits.skip(8);
    skipCodes(bits, 2);
    bits.skip(1);
  }
  skipReferenceSets(bits);
  const longTerm = bits.flag() ? bits.golomb() : 0;
  bits.skip(longTerm * (orderBits + 1) + 2);
}

/** Chroma is taken as centred unless the stream says where it is: that is how writers of stills make it. */
function readUsability(bits: Bits): Pick<StreamFacts, 'signal' | 'cosited'> {
  const present = bits.flag();
  if (present && bits.flag() && bits.take(8) === EXTENDED_ASPECT_RATIO) bits.skip(32);
  if (present && bits.flag()) bits.skip(1);
  const typed = present && bits.flag();
  const fullRange = typed && bits.take(4) % 2 === 1;
  const described = typed && bits.flag();
  const [primaries, transfer, matrix] = [0, 1, 2].map(() => (described ? bits.take(8) : UNSPECIFIED));
  const location = present && bits.flag() ? bits.golomb() : 1;
  return {
    signal: { primaries, transfer, matrix, fullRange },
    cosited: { x: location % 2 === 0, y: location === 2 || location === 3 },
  };
}

function readParameters(unit: Uint8Array): StreamFacts {
  const bits = new Bits(unescaped(unit.subarray(2, MAX_SET_BYTES)));
  bits.skip(4);
  const subLayers = bits.take(3);
  bits.skip(1);
  skipProfiles(bits, subLayers);
  bits.golomb();
  const format = bits.golomb();
  if (format === 3) bits.skip(1);
  skipCodes(bits, 2);
  if (bits.flag()) skipCodes(bits, 4);
  const [bitDepth, chromaDepth] = [bits.golomb() + 8, bits.golomb() + 8];
  if (format >= CHROMA_FORMATS.length || bitDepth > MAX_BIT_DEPTH)
    throw corrupt('The HEIC image names a kind of sample that does not exist.');
  if (format > 0 && chromaDepth !== bitDepth)
    throw unsupported(
      `The HEIC image has ${bitDepth}-bit luma beside ${chromaDepth}-bit chroma, which cannot be read.`,
    );
  skipCodingTools(bits, subLayers);
  return { bitDepth, chroma: CHROMA_FORMATS[format], ...readUsability(bits) };
}

export function streamFacts({ config, pieces }: CodedPicture): StreamFacts {
  for (const unit of unitsOf(config, pieces.at(0) ?? new Uint8Array()))
    if (unit[0] >> 1 === SEQUENCE_PARAMETER_SET) return readParameters(unit);
  throw corrupt('The HEIC image is damaged: it has no sequence parameter set.');
}
