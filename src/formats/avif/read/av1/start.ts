// What the first bytes of a stream tell, for planning.
import type { StreamStart } from '../../../../isobmff/planes/codec.js';
import { damaged } from './errors.js';
import { HeaderBits } from './headers/bits.js';
import { readSequenceHeader, type SequenceHeader } from './headers/sequence.js';
import { startsFrame, unitsIn, UnitType } from './units.js';

/** The fields of an av1C record before its units. */
const RECORD_HEAD_BYTES = 4;
const MAX_LAYER = 3;

/** The one before the first frame. */
function sequenceIn(bytes: Uint8Array): SequenceHeader | undefined {
  for (const [unit, body] of unitsIn(bytes)) {
    if (unit.type === UnitType.sequenceHeader) return readSequenceHeader(new HeaderBits(body));
    if (startsFrame(unit)) break;
  }
  return undefined;
}

export const sequenceInRecord = (config: Uint8Array): SequenceHeader | undefined =>
  sequenceIn(config.subarray(RECORD_HEAD_BYTES));

/** A picture with no sequence header of its own has that of its record. */
export function firstSequenceOf({ head, config }: StreamStart): SequenceHeader {
  const sequence = sequenceIn(head) ?? sequenceInRecord(config);
  if (!sequence) throw damaged('it has no sequence header');
  return sequence;
}

/** The layers of the operating point that is asked for. */
export function layersOf({ timing }: SequenceHeader, { operatingPoint = 0 }: StreamStart): number {
  const point = timing.operatingPoints.at(operatingPoint);
  if (!point) throw damaged(`it has no operating point ${operatingPoint}`);
  return point.layers;
}

/** The spatial layer that finishes a picture. */
export const lastLayerOf = (layers: number, { layer }: StreamStart): number =>
  Math.min(layer ?? Math.max(31 - Math.clz32(layers >> 8), 0), MAX_LAYER);
