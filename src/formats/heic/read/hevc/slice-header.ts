// The slice segment header (H.265, 7.3.6), for I slices.
import { missingSlices, unreadable } from './errors.js';
import { MAX_PPS_ID, readDeblocking, readQpOffset, type Deblocking, type Pps } from './pps.js';
import { Rbsp } from './rbsp.js';
import { skipSliceReferences } from './reference-sets.js';
import { isIdr, isRandomAccess } from './units.js';

const I_SLICE = 2;
const MAX_QP = 51;
const MAX_EXTENSION_BYTES = 256;

/** Enough for `openSliceHeader`. */
export const OPENING_BYTES = 4;
/** With emulation prevention: all of a header but its entry points, and each of those. */
const MAX_FIXED_BYTES = 1536;
const MAX_ENTRY_POINT_BYTES = 6;

/** What the segments of a slice share. */
export interface Slice {
  /** Its place among the picture's slices. */
  readonly number: number;
  readonly saoLuma: boolean;
  readonly saoChroma: boolean;
  readonly qp: number;
  readonly cbQpOffset: number;
  readonly crQpOffset: number;
  readonly chromaQpOffsets: boolean;
  readonly deblocking: Deblocking;
  readonly filterAcross: boolean;
}

export interface SegmentHeader {
  readonly slice: Slice;
  readonly dependent: boolean;
  /** Of its first CTB, in raster order. */
  readonly address: number;
  /** The bytes of each subset of its data but the last. A subset is a tile, or with wavefronts a row of one. */
  readonly subsets: readonly number[];
  /** Of the header, with that of the unit. */
  readonly length: number;
}

const maxEntryPoints = ({ sps, tiles, wavefronts }: Pps): number =>
  (tiles.columns.length - 1) * (wavefronts ? sps.rows : tiles.rows.length - 1) - 1;

export const maxHeaderBytes = (pps: Pps): number =>
  MAX_FIXED_BYTES + MAX_ENTRY_POINT_BYTES * maxEntryPoints(pps);

/** Reads what can be read without parameter sets. */
export function openSliceHeader(
  unit: Uint8Array,
  type: number,
): { bits: Rbsp; first: boolean; ppsId: number } {
  const bits = new Rbsp(unit, 'slice header');
  const first = bits.flag();
  if (isRandomAccess(type)) bits.take(1);
  return { bits, first, ppsId: bits.unsigned('slice_pic_parameter_set_id', MAX_PPS_ID) };
}

function readSlice(bits: Rbsp, type: number, pps: Pps, number: number): Slice {
  const { sps } = pps;
  bits.take(pps.extraSliceBits);
  if (bits.unsigned('slice_type', I_SLICE) !== I_SLICE)
    throw unreadable('a picture that is predicted from others (a P or B slice)');
  bits.take(pps.outputFlagBits);
  if (!isIdr(type)) skipSliceReferences(bits, sps.references);
  const saoLuma = sps.sao && bits.flag();
  const saoChroma = sps.sao && sps.chromaFormat !== 0 && bits.flag();
  const minQp = 6 * (8 - sps.bitDepths[0]);
  const qp = pps.initialQp + bits.signed('slice_qp_delta', minQp - pps.initialQp, MAX_QP - pps.initialQp);
  const cbQpOffset = pps.sliceQpOffsets ? readQpOffset(bits) : 0;
  const crQpOffset = pps.sliceQpOffsets ? readQpOffset(bits) : 0;
  const chromaQpOffsets = pps.range.chromaQpOffsets.length > 0 && bits.flag();
  const deblocking = pps.sliceDeblocking && bits.flag() ? readDeblocking(bits) : pps.deblocking;
  const filtered = saoLuma || saoChroma || deblocking.enabled;
  const filterAcross = pps.filterAcrossSlices && (!filtered || bits.flag());
  return {
    number,
    saoLuma,
    saoChroma,
    qp,
    cbQpOffset,
    crQpOffset,
    chromaQpOffsets,
    deblocking,
    filterAcross,
  };
}

function readSubsets(bits: Rbsp, pps: Pps): number[] {
  const length = pps.hasEntryPoints ? bits.unsigned('num_entry_point_offsets', maxEntryPoints(pps)) : 0;
  const size = length > 0 ? bits.unsigned('offset_len_minus1', 31) + 1 : 0;
  return Array.from({ length }, () => bits.take(size) + 1);
}

/** `previous` is the slice of the picture's last segment, if it has had one. */
export function readSegmentHeader(unit: Uint8Array, type: number, pps: Pps, previous?: Slice): SegmentHeader {
  const { bits, first } = openSliceHeader(unit, type);
  if (first !== !previous) throw missingSlices();
  const continued = previous && pps.dependentSegments && bits.flag() ? previous : undefined;
  const address = first ? 0 : bits.index('slice_segment_address', pps.sps.columns * pps.sps.rows);
  const slice = continued ?? readSlice(bits, type, pps, previous ? previous.number + 1 : 0);
  const subsets = readSubsets(bits, pps);
  if (pps.sliceExtension)
    bits.take(8 * bits.unsigned('slice_segment_header_extension_length', MAX_EXTENSION_BYTES));
  bits.checked('alignment_bit_equal_to_one', bits.take(1), 1, 1);
  return { slice, dependent: slice === previous, address, subsets, length: bits.position };
}
