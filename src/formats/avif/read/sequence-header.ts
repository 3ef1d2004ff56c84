import { UNSPECIFIED } from '../../../colour/code-points.js';
import { corrupt } from '../../../image/errors.js';
import type { Size } from '../../../image/picture.js';
import { Bits } from '../../../isobmff/bits.js';
import type { CodedPicture, StreamFacts } from '../../../isobmff/planes/coded.js';

// The sequence header of the AV1 specification, section 5.5.

const SEQUENCE_HEADER = 1;
/** Only a temporal delimiter, padding or metadata comes before it. */
const MAX_UNITS_BEFORE = 16;
const MAX_LENGTH_BYTES = 8;
/** The fields of an av1C record before its units. */
const RECORD_HEAD_BYTES = 4;

const CHROMA = { '420': { x: 2, y: 2 }, '422': { x: 2, y: 1 }, '444': { x: 1, y: 1 } } as const;
const Position = { vertical: 1, colocated: 2 } as const;

export interface SequenceHeader extends StreamFacts {
  /** Of the largest frame. */
  readonly size: Size;
  readonly layered: boolean;
}

function findHeader(units: Uint8Array): Uint8Array | undefined {
  for (let at = 0, count = 0; at < units.length && count < MAX_UNITS_BEFORE; count++) {
    const head = units[at];
    at += head & 4 ? 2 : 1;
    let length = head & 2 ? 0 : Infinity;
    for (let index = 0, more = length === 0; more && index < MAX_LENGTH_BYTES; index++) {
      length += (units[at] & 0x7f) * 128 ** index;
      more = units[at++] >= 0x80;
    }
    if (((head >> 3) & 15) === SEQUENCE_HEADER) return units.subarray(at, at + length);
    at += length;
  }
  return undefined;
}

/** Says whether any of them has layers. */
function readOperatingPoints(bits: Bits): boolean {
  let delayBits = 0;
  const timed = bits.flag();
  if (timed) {
    bits.skip(64);
    if (bits.flag()) bits.golomb();
    if (bits.flag()) {
      delayBits = bits.take(5) + 1;
      bits.skip(42);
    }
  }
  const displayDelays = bits.flag();
  let layered = false;
  for (let count = bits.take(5) + 1; count > 0; count--) {
    if (bits.take(12) !== 0) layered = true;
    if (bits.take(5) > 7) bits.skip(1);
    if (delayBits > 0 && bits.flag()) bits.skip(2 * delayBits + 1);
    if (displayDelays && bits.flag()) bits.skip(4);
  }
  return layered;
}

function skipInterTools(bits: Bits): void {
  bits.skip(4);
  const orderHints = bits.flag();
  if (orderHints) bits.skip(2);
  const screenTools = bits.flag() || bits.flag();
  if (screenTools && !bits.flag()) bits.skip(1);
  if (orderHints) bits.skip(3);
}

function readColourConfig(bits: Bits, profile: number): StreamFacts {
  const bitDepth = bits.flag() ? (profile === 2 && bits.flag() ? 12 : 10) : 8;
  const grey = profile !== 1 && bits.flag();
  const described = bits.flag();
  const [primaries, transfer, matrix] = [0, 1, 2].map(() => (described ? bits.take(8) : UNSPECIFIED));
  const srgb = !grey && primaries === 1 && transfer === 13 && matrix === 0;
  const fullRange = srgb || bits.flag();
  const subsampling = (): keyof typeof CHROMA => {
    if (srgb || profile === 1) return '444';
    if (bitDepth < 12) return profile === 0 ? '420' : '422';
    return bits.flag() ? (bits.flag() ? '420' : '422') : '444';
  };
  const chroma = grey ? undefined : CHROMA[subsampling()];
  const position = chroma === CHROMA['420'] ? bits.take(2) : 0;
  return {
    bitDepth,
    chroma,
    signal: { primaries, transfer, matrix, fullRange },
    cosited: {
      x: position === Position.vertical || position === Position.colocated,
      y: position === Position.colocated,
    },
  };
}

/** A picture with no header of its own goes on with the `earlier` one, or else has that of its record. */
export function sequenceHeaderOf({ config, pieces }: CodedPicture, earlier?: SequenceHeader): SequenceHeader {
  const own = findHeader(pieces.at(0) ?? new Uint8Array());
  if (!own && earlier) return earlier;
  const unit = own ?? findHeader(config.subarray(RECORD_HEAD_BYTES));
  if (!unit) throw corrupt('The AVIF image is damaged: it has no sequence header.');
  const bits = new Bits(unit);
  const profile = bits.take(3);
  bits.skip(1);
  const reduced = bits.flag();
  if (reduced) bits.skip(5);
  const layered = !reduced && readOperatingPoints(bits);
  const [widthBits, heightBits] = [bits.take(4) + 1, bits.take(4) + 1];
  const size = { width: bits.take(widthBits) + 1, height: bits.take(heightBits) + 1 };
  if (!reduced && bits.flag()) bits.skip(7);
  bits.skip(3);
  if (!reduced) skipInterTools(bits);
  bits.skip(3);
  return { size, layered, ...readColourConfig(bits, profile) };
}
