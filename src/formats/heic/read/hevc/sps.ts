// The sequence parameter set (H.265, 7.3.2.2). The kernels rely on the ranges that are checked here.
import type { Size } from '../../../../image/picture.js';
import type { StreamFacts } from '../../../../isobmff/planes/codec.js';
import { unreadable } from './errors.js';
import { Rbsp } from './rbsp.js';
import { readReferences, type References } from './reference-sets.js';
import { DEFAULT_LISTS, readScalingLists, type ScalingLists } from './scaling-lists.js';
import { readUsability } from './usability.js';

export const MAX_SPS_ID = 15;
export const MIN_LOG2_CTB_SIZE = 4;
export const MAX_LOG2_CTB_SIZE = 6;
const MAX_BIT_DEPTH = 12;
const MAX_SIDE = 2 ** 17;
const PROFILE_BITS = 88;
const LEVEL_BITS = 8;

/** The limits only see what is shown. So a picture may be coded at most this many times larger, unless it is small. */
const MAX_CODED_SHARE = 4;
const SMALL_AREA = 512 * 512;

/** By chroma_format_idc. */
const CHROMA_FORMATS = [undefined, { x: 2, y: 2 }, { x: 2, y: 1 }, { x: 1, y: 1 }] as const;
export const CHROMA_444 = 3;

export interface BlockSizes {
  readonly log2CtbSize: number;
  readonly log2MinCbSize: number;
  readonly log2MinTbSize: number;
  readonly log2MaxTbSize: number;
  readonly maxTransformDepth: number;
}

interface Pcm {
  /** Of luma and of chroma. */
  readonly bitDepths: readonly number[];
  readonly log2MinSize: number;
  readonly log2MaxSize: number;
  readonly unfiltered: boolean;
}

interface RangeTools {
  readonly skipRotation: boolean;
  readonly skipContexts: boolean;
  readonly implicitRdpcm: boolean;
  readonly smoothingDisabled: boolean;
  readonly persistentRice: boolean;
}

export interface Sps {
  /** Its size is that of the conformance window, and its depth that of the deeper planes. */
  readonly facts: StreamFacts;
  readonly coded: Size;
  /** In CTBs. */
  readonly columns: number;
  readonly rows: number;
  /** The corner of the conformance window, in samples of luma. */
  readonly left: number;
  readonly top: number;
  readonly chromaFormat: number;
  /** Of luma and of chroma. */
  readonly bitDepths: readonly number[];
  readonly blocks: BlockSizes;
  readonly scalingLists?: ScalingLists;
  readonly sao: boolean;
  readonly pcm?: Pcm;
  readonly references: References;
  readonly strongSmoothing: boolean;
  readonly range: RangeTools;
}

/** Reads as far as the set's id. */
export function openSps(unit: Uint8Array): { bits: Rbsp; subLayers: number; id: number } {
  const bits = new Rbsp(unit, 'sequence parameter set');
  bits.take(4);
  const lower = bits.take(3);
  bits.take(1 + PROFILE_BITS + LEVEL_BITS);
  let profileBits = lower > 0 ? 2 * (8 - lower) : 0;
  for (let layer = 0; layer < lower; layer++)
    profileBits += bits.take(1) * PROFILE_BITS + bits.take(1) * LEVEL_BITS;
  bits.take(profileBits);
  return { bits, subLayers: lower + 1, id: bits.unsigned('sps_seq_parameter_set_id', MAX_SPS_ID) };
}

function readGeometry(
  bits: Rbsp,
  chromaFormat: number,
): Pick<Sps, 'coded' | 'left' | 'top'> & { size: Size } {
  const width = bits.unsigned('pic_width_in_luma_samples', Infinity);
  const height = bits.unsigned('pic_height_in_luma_samples', Infinity);
  if (Math.max(width, height) > MAX_SIDE) throw unreadable(`a side of more than ${MAX_SIDE} pixels`);
  const { x, y } = CHROMA_FORMATS[chromaFormat] ?? { x: 1, y: 1 };
  const cropped = bits.flag();
  const [left, right, top, bottom] = [x, x, y, y].map((step) =>
    cropped ? step * bits.unsigned('conf_win_offset', MAX_SIDE) : 0,
  );
  const size = {
    width: bits.checked('the width', width - left - right, 1, MAX_SIDE),
    height: bits.checked('the height', height - top - bottom, 1, MAX_SIDE),
  };
  if (width * height > MAX_CODED_SHARE * size.width * size.height + SMALL_AREA)
    throw unreadable(`a picture of ${width}x${height} pixels that shows only ${size.width}x${size.height}`);
  return { coded: { width, height }, left, top, size };
}

function readBitDepths(bits: Rbsp, chromaFormat: number): number[] {
  const luma = bits.unsigned('bit_depth_luma_minus8', 8) + 8;
  const chroma = bits.unsigned('bit_depth_chroma_minus8', 8) + 8;
  const depths = [luma, chromaFormat === 0 ? luma : chroma];
  if (Math.max(...depths) > MAX_BIT_DEPTH) throw unreadable(`${Math.max(...depths)}-bit samples`);
  return depths;
}

function readBlockSizes(bits: Rbsp, coded: Size): BlockSizes {
  const log2MinCbSize = bits.unsigned('log2_min_luma_coding_block_size_minus3', 3) + 3;
  const log2CtbSize = log2MinCbSize + bits.unsigned('log2_diff_max_min_luma_coding_block_size', 3);
  bits.checked('CtbLog2SizeY', log2CtbSize, MIN_LOG2_CTB_SIZE, MAX_LOG2_CTB_SIZE);
  bits.checked(
    'the pixels after the last coding block',
    (coded.width | coded.height) % 2 ** log2MinCbSize,
    0,
    0,
  );
  const log2MinTbSize = bits.unsigned('log2_min_luma_transform_block_size_minus2', log2MinCbSize - 3) + 2;
  const log2MaxTbSize =
    log2MinTbSize +
    bits.unsigned('log2_diff_max_min_luma_transform_block_size', Math.min(log2CtbSize, 5) - log2MinTbSize);
  bits.skipCodes(1);
  const maxTransformDepth = bits.unsigned('max_transform_hierarchy_depth_intra', MAX_LOG2_CTB_SIZE - 2);
  return { log2CtbSize, log2MinCbSize, log2MinTbSize, log2MaxTbSize, maxTransformDepth };
}

function readPcm(bits: Rbsp, depths: readonly number[], chromaFormat: number): Pcm {
  const bitDepths = depths.map((depth, plane) =>
    bits.checked(
      'the depth of PCM samples',
      bits.take(4) + 1,
      1,
      plane > 0 && chromaFormat === 0 ? 16 : depth,
    ),
  );
  const log2MinSize = bits.unsigned('log2_min_pcm_luma_coding_block_size_minus3', 2) + 3;
  const log2MaxSize =
    log2MinSize + bits.unsigned('log2_diff_max_min_pcm_luma_coding_block_size', 5 - log2MinSize);
  return { bitDepths, log2MinSize, log2MaxSize, unfiltered: bits.flag() };
}

/** Reads the flags of a parameter set's extensions, and tells whether the range extension follows. */
export function hasRangeExtension(bits: Rbsp): boolean {
  if (!bits.flag()) return false;
  const range = bits.flag();
  bits.take(2);
  if (bits.flag()) throw unreadable("HEVC's screen content coding");
  bits.take(4);
  return range;
}

function readRangeTools(bits: Rbsp): RangeTools {
  const present = hasRangeExtension(bits);
  const [
    skipRotation,
    skipContexts,
    implicitRdpcm,
    ,
    extended,
    smoothingDisabled,
    ,
    persistentRice,
    aligned,
  ] = Array.from({ length: 9 }, () => present && bits.flag());
  if (extended || aligned)
    throw unreadable("the extended precision or aligned bins of HEVC's 16-bit profiles");
  return { skipRotation, skipContexts, implicitRdpcm, smoothingDisabled, persistentRice };
}

export function readSps(unit: Uint8Array): Sps {
  const { bits, subLayers } = openSps(unit);
  const chromaFormat = bits.unsigned('chroma_format_idc', CHROMA_444);
  if (chromaFormat === CHROMA_444 && bits.flag()) throw unreadable('separately coded colour planes');
  const { coded, left, top, size } = readGeometry(bits, chromaFormat);
  const bitDepths = readBitDepths(bits, chromaFormat);
  const orderBits = bits.unsigned('log2_max_pic_order_cnt_lsb_minus4', 12) + 4;
  bits.skipCodes(3 * (bits.flag() ? subLayers : 1));
  const blocks = readBlockSizes(bits, coded);
  const scalingLists = bits.flag() ? (bits.flag() ? readScalingLists(bits) : DEFAULT_LISTS) : undefined;
  bits.take(1);
  const sao = bits.flag();
  const pcm = bits.flag() ? readPcm(bits, bitDepths, chromaFormat) : undefined;
  const references = readReferences(bits, orderBits);
  const strongSmoothing = bits.flag();
  const { signal, cosited } = readUsability(bits, subLayers);
  return {
    facts: { size, bitDepth: Math.max(...bitDepths), chroma: CHROMA_FORMATS[chromaFormat], signal, cosited },
    coded,
    columns: Math.ceil(coded.width / 2 ** blocks.log2CtbSize),
    rows: Math.ceil(coded.height / 2 ** blocks.log2CtbSize),
    left,
    top,
    chromaFormat,
    bitDepths,
    blocks,
    scalingLists,
    sao,
    pcm,
    references,
    strongSmoothing,
    range: readRangeTools(bits),
  };
}
