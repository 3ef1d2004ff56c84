// Reference picture sets (H.265, 7.3.7). An intra picture uses none, but what follows them lies at no fixed place.
import type { Rbsp } from './rbsp.js';

const MAX_SETS = 64;
const MAX_PICTURES = 16;
const MAX_LONG_TERM_PICTURES = 32;
const MAX_DISTANCE = 2 ** 15;

/** How far each picture lies from the current one: the earlier ones and then the later, the nearest first. */
type ReferenceSet = readonly number[];

/** What a sequence parameter set says of reference pictures. */
export interface References {
  /** The size of slice_pic_order_cnt_lsb. */
  readonly orderBits: number;
  readonly shortTerm: readonly ReferenceSet[];
  /** How many long-term pictures it lists. Undefined if slices have none. */
  readonly longTerm?: number;
  readonly temporalPrediction: boolean;
}

function readDistances(bits: Rbsp, length: number, sign: number): number[] {
  let distance = 0;
  return Array.from({ length }, () => {
    distance += bits.unsigned('delta_poc_minus1', MAX_DISTANCE) + 1;
    bits.take(1);
    return sign * distance;
  });
}

function readSet(bits: Rbsp, earlier: readonly ReferenceSet[], inSlice: boolean): ReferenceSet {
  if (earlier.length === 0 || !bits.flag()) {
    const before = bits.unsigned('num_negative_pics', MAX_PICTURES);
    const after = bits.unsigned('num_positive_pics', MAX_PICTURES);
    return [...readDistances(bits, before, -1), ...readDistances(bits, after, 1)];
  }
  const back = inSlice ? bits.unsigned('delta_idx_minus1', earlier.length - 1) : 0;
  const shift = (bits.flag() ? -1 : 1) * (bits.unsigned('abs_delta_rps_minus1', MAX_DISTANCE) + 1);
  return [...earlier[earlier.length - 1 - back], 0]
    .map((distance) => distance + shift)
    .filter((distance) => (bits.flag() || bits.flag()) && distance !== 0)
    .sort((a, b) => Math.sign(a) - Math.sign(b) || Math.abs(a) - Math.abs(b));
}

/** From num_short_term_ref_pic_sets to sps_temporal_mvp_enabled_flag. */
export function readReferences(bits: Rbsp, orderBits: number): References {
  const shortTerm: ReferenceSet[] = [];
  for (let count = bits.unsigned('num_short_term_ref_pic_sets', MAX_SETS); count > 0; count--)
    shortTerm.push(readSet(bits, shortTerm, false));
  const longTerm = bits.flag()
    ? bits.unsigned('num_long_term_ref_pics_sps', MAX_LONG_TERM_PICTURES)
    : undefined;
  bits.take((longTerm ?? 0) * (orderBits + 1));
  return { orderBits, shortTerm, longTerm, temporalPrediction: bits.flag() };
}

/** From slice_pic_order_cnt_lsb to slice_temporal_mvp_enabled_flag. */
export function skipSliceReferences(bits: Rbsp, references: References): void {
  const { orderBits, shortTerm, longTerm } = references;
  bits.take(orderBits);
  if (bits.flag()) bits.index('short_term_ref_pic_set_idx', shortTerm.length);
  else readSet(bits, shortTerm, true);
  if (longTerm !== undefined) {
    const listed = longTerm > 0 ? bits.unsigned('num_long_term_sps', longTerm) : 0;
    const count = listed + bits.unsigned('num_long_term_pics', MAX_LONG_TERM_PICTURES);
    for (let picture = 0; picture < count; picture++) {
      if (picture < listed) bits.index('lt_idx_sps', longTerm);
      else bits.take(orderBits + 1);
      if (bits.flag()) bits.skipCodes(1);
    }
  }
  if (references.temporalPrediction) bits.take(1);
}
