// The open bitstream units of a picture (section 5.3).
import type { ByteReader } from '../../../../image/byte-reader.js';
import type { Job } from '../../../../image/job.js';
import type { CodedPicture } from '../../../../isobmff/planes/codec.js';
import { damaged } from './errors.js';
import { HeaderBits } from './headers/bits.js';
import type { Layer } from './headers/opening.js';
import { includesLayer } from './headers/sequence.js';

export const UnitType = { sequenceHeader: 1, frameHeader: 3, tileGroup: 4, frame: 6 } as const;

const MAX_LENGTH_BYTES = 8;
const MAX_HEAD_BYTES = 2 + MAX_LENGTH_BYTES;
/** No sequence header or frame header is longer. */
const MAX_HEADER_BYTES = 1024;
/** Twice what a frame has if each of its tiles is a unit. */
const MAX_UNITS = 8192;

export interface Unit extends Layer {
  readonly type: number;
  /** A unit that names no layer belongs to all. */
  readonly hasLayer: boolean;
  readonly headBytes: number;
  readonly length: number;
}

export const startsFrame = ({ type }: Unit): boolean =>
  type === UnitType.frame || type === UnitType.frameHeader;

/** Whether an operating point with these `layers` decodes the unit. */
export const isWanted = (unit: Unit, layers: number): boolean =>
  !unit.hasLayer || includesLayer(layers, unit);

/** The unit that `bytes` begin with, where `rest` bytes are left of the picture. Its length is not checked. */
function unitAt(bytes: Uint8Array, rest: number): Unit {
  const hasLayer = (bytes[0] & 4) !== 0;
  const layer = hasLayer ? bytes[1] : 0;
  let headBytes = hasLayer ? 2 : 1;
  let length = bytes[0] & 2 ? 0 : rest - headBytes;
  for (let index = 0, more = (bytes[0] & 2) !== 0; more && index < MAX_LENGTH_BYTES; index++) {
    length += (bytes[headBytes] & 0x7f) * 128 ** index;
    more = bytes[headBytes++] >= 0x80;
  }
  return {
    type: (bytes[0] >> 3) & 15,
    hasLayer,
    temporalId: layer >> 5,
    spatialId: (layer >> 3) & 3,
    headBytes,
    length: Math.max(length, 0),
  };
}

/** The units that begin in some bytes, each with as much of its body as is there. */
export function* unitsIn(bytes: Uint8Array): Generator<[Unit, Uint8Array]> {
  for (let at = 0; at < bytes.length;) {
    const unit = unitAt(bytes.subarray(at), bytes.length - at);
    at += unit.headBytes;
    yield [unit, bytes.subarray(at, (at += unit.length))];
  }
}

/** Walks a picture's units while they arrive. */
export class UnitReader {
  readonly data: ByteReader;
  /** The layers of the operating point. Units of others are passed over. */
  layers = 0;

  private readonly end: number;
  private unitEnd: number;
  private count = 0;

  constructor(
    picture: CodedPicture,
    private readonly job: Job,
  ) {
    this.data = picture.data;
    this.unitEnd = this.data.position;
    this.end = this.unitEnd + picture.length;
  }

  /** How many bytes of the current unit have not been read. */
  get rest(): number {
    return this.unitEnd - this.data.position;
  }

  /** Goes on to the body of the next unit, if there is one. */
  async next(): Promise<Unit | undefined> {
    const { data } = this;
    while (this.unitEnd < this.end) {
      if (++this.count > MAX_UNITS) throw damaged(`a picture has more than ${MAX_UNITS} units`);
      await data.skip(this.rest);
      const rest = this.end - data.position;
      const unit = unitAt(await this.peek(Math.min(rest, MAX_HEAD_BYTES)), rest);
      if (unit.headBytes + unit.length > rest) throw damaged('a unit runs past the end of its picture');
      data.consume(unit.headBytes);
      this.unitEnd = data.position + unit.length;
      await this.job.pause();
      if (unit.type === UnitType.sequenceHeader || isWanted(unit, this.layers)) return unit;
    }
    return undefined;
  }

  /** Reads a header from the current unit, up to the end of a byte. */
  async readHeader<Header>(read: (bits: HeaderBits) => Header): Promise<Header> {
    const bits = new HeaderBits(await this.peek(Math.min(this.rest, MAX_HEADER_BYTES)));
    const header = read(bits);
    this.data.consume(Math.min(bits.bytesRead, this.rest));
    return header;
  }

  private async peek(count: number): Promise<Uint8Array> {
    if (!(await this.data.fill(count))) throw this.data.truncated();
    return this.data.buffered.subarray(0, count);
  }
}
