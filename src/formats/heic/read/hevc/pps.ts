// The picture parameter set (H.265, 7.3.2.3). The kernels rely on the ranges that are checked here.
import { unreadable } from './errors.js';
import { Rbsp } from './rbsp.js';
import { readScalingLists, type ScalingLists } from './scaling-lists.js';
import { CHROMA_444, hasRangeExtension, MAX_SPS_ID, type Sps } from './sps.js';

export const MAX_PPS_ID = 63;
export const MAX_CHROMA_QP_OFFSETS = 6;
/** No level of the standard allows more than 40. Each takes a window of bytes. */
const MAX_TILE_COLUMNS = 64;
const MAX_TILE_ROWS = 1024;

export interface Tiles {
  /** The first column of CTBs in each column of tiles, and then the picture's width in CTBs. */
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  readonly filterAcross: boolean;
}

export interface Deblocking {
  readonly enabled: boolean;
  readonly betaOffset: number;
  readonly tcOffset: number;
}

interface RangeExtension {
  /** 0 without transform skip. */
  readonly log2MaxSkipSize: number;
  readonly crossComponent: boolean;
  readonly log2ChromaQpGroupSize: number;
  /** Pairs for Cb and Cr. */
  readonly chromaQpOffsets: readonly number[];
  /** For luma and chroma. */
  readonly saoShifts: readonly number[];
}

export interface Pps {
  readonly sps: Sps;
  readonly dependentSegments: boolean;
  /** How many flags before slice_type, and after it, say nothing about decoding. */
  readonly extraSliceBits: number;
  readonly outputFlagBits: number;
  readonly signHiding: boolean;
  readonly initialQp: number;
  /** 0 without cu_qp_delta. */
  readonly log2QpGroupSize: number;
  /** By plane. */
  readonly qpOffsets: readonly number[];
  readonly sliceQpOffsets: boolean;
  readonly bypass: boolean;
  readonly wavefronts: boolean;
  readonly hasEntryPoints: boolean;
  readonly tiles: Tiles;
  readonly filterAcrossSlices: boolean;
  readonly sliceDeblocking: boolean;
  readonly deblocking: Deblocking;
  /** Its own, or those of the sequence. */
  readonly scalingLists?: ScalingLists;
  readonly sliceExtension: boolean;
  readonly range: RangeExtension;
}

/** Reads as far as the ids. */
export function openPps(unit: Uint8Array): { bits: Rbsp; id: number; spsId: number } {
  const bits = new Rbsp(unit, 'picture parameter set');
  const id = bits.unsigned('pps_pic_parameter_set_id', MAX_PPS_ID);
  return { bits, id, spsId: bits.unsigned('pps_seq_parameter_set_id', MAX_SPS_ID) };
}

export const readQpOffset = (bits: Rbsp): number => bits.signed('an offset of the chroma QP', -12, 12);

/** Begins at the flag that disables it. */
export function readDeblocking(bits: Rbsp): Deblocking {
  const enabled = !bits.flag();
  const betaOffset = enabled ? 2 * bits.signed('beta_offset_div2', -6, 6) : 0;
  return { enabled, betaOffset, tcOffset: enabled ? 2 * bits.signed('tc_offset_div2', -6, 6) : 0 };
}

function readBoundaries(bits: Rbsp, tiles: number, ctbs: number, uniform: boolean): number[] {
  const boundaries = [0];
  for (let tile = 1; tile < tiles; tile++) {
    const last = boundaries[tile - 1];
    boundaries.push(
      uniform
        ? Math.floor((tile * ctbs) / tiles)
        : last + 1 + bits.unsigned("a tile's size", ctbs - last - 2),
    );
  }
  return [...boundaries, ctbs];
}

function readTiles(bits: Rbsp, sps: Sps): Tiles {
  const across = bits.unsigned('num_tile_columns_minus1', sps.columns - 1) + 1;
  const down = bits.unsigned('num_tile_rows_minus1', sps.rows - 1) + 1;
  if (across > MAX_TILE_COLUMNS || down > MAX_TILE_ROWS)
    throw unreadable(`a picture of ${across}x${down} tiles`);
  const uniform = bits.flag();
  const columns = readBoundaries(bits, across, sps.columns, uniform);
  return { columns, rows: readBoundaries(bits, down, sps.rows, uniform), filterAcross: bits.flag() };
}

function readGroupSize(bits: Rbsp, name: string, { blocks }: Sps): number {
  return blocks.log2CtbSize - bits.unsigned(name, blocks.log2CtbSize - blocks.log2MinCbSize);
}

function readRangeExtension(bits: Rbsp, sps: Sps, transformSkip: boolean): RangeExtension {
  const present = hasRangeExtension(bits);
  const largerSkips =
    present && transformSkip ? bits.unsigned('log2_max_transform_skip_block_size_minus2', 3) : 0;
  const crossComponent = present && bits.flag() && sps.chromaFormat === CHROMA_444;
  const listed = present && bits.flag();
  const log2ChromaQpGroupSize = listed ? readGroupSize(bits, 'diff_cu_chroma_qp_offset_depth', sps) : 0;
  const pairs = listed ? bits.unsigned('chroma_qp_offset_list_len_minus1', MAX_CHROMA_QP_OFFSETS - 1) + 1 : 0;
  return {
    log2MaxSkipSize: transformSkip ? 2 + largerSkips : 0,
    crossComponent,
    log2ChromaQpGroupSize,
    chromaQpOffsets: Array.from({ length: 2 * pairs }, () => readQpOffset(bits)),
    saoShifts: sps.bitDepths.map((depth) =>
      present ? bits.unsigned('log2_sao_offset_scale', Math.max(0, depth - 10)) : 0,
    ),
  };
}

export function readPps(unit: Uint8Array, sps: Sps): Pps {
  const { bits } = openPps(unit);
  const dependentSegments = bits.flag();
  const outputFlagBits = bits.take(1);
  const extraSliceBits = bits.take(3);
  const signHiding = bits.flag();
  bits.take(1);
  bits.skipCodes(2);
  // The range of the QP is checked for each slice.
  const initialQp = 26 + bits.signed('init_qp_minus26', -128, 127);
  bits.take(1);
  const transformSkip = bits.flag();
  const log2QpGroupSize = bits.flag() ? readGroupSize(bits, 'diff_cu_qp_delta_depth', sps) : 0;
  const qpOffsets = [0, readQpOffset(bits), readQpOffset(bits)];
  const sliceQpOffsets = bits.flag();
  bits.take(2);
  const [bypass, tiled, wavefronts] = [bits.flag(), bits.flag(), bits.flag()];
  const tiles = tiled
    ? readTiles(bits, sps)
    : { columns: [0, sps.columns], rows: [0, sps.rows], filterAcross: true };
  const filterAcrossSlices = bits.flag();
  const controlled = bits.flag();
  const sliceDeblocking = controlled && bits.flag();
  const deblocking = controlled ? readDeblocking(bits) : { enabled: true, betaOffset: 0, tcOffset: 0 };
  const ownLists = bits.flag() ? readScalingLists(bits) : undefined;
  bits.take(1);
  bits.skipCodes(1);
  return {
    sps,
    dependentSegments,
    extraSliceBits,
    outputFlagBits,
    signHiding,
    initialQp,
    log2QpGroupSize,
    qpOffsets,
    sliceQpOffsets,
    bypass,
    wavefronts,
    hasEntryPoints: tiled || wavefronts,
    tiles,
    filterAcrossSlices,
    sliceDeblocking,
    deblocking,
    scalingLists: sps.scalingLists && (ownLists ?? sps.scalingLists),
    sliceExtension: bits.flag(),
    range: readRangeExtension(bits, sps, transformSkip),
  };
}
