// The OBUs of a still picture, by sections 5.3, 5.5, 5.9 and 5.11.1 of the AV1 specification.
import { chromaShiftsOf, hasChroma, type FrameFormat } from './format.js';
import type { FrameSettings } from './settings.js';
import type { TileAxis, Tiling } from './tiles.js';

const SEQUENCE_HEADER = 1;
const FRAME = 6;

const DEBLOCKING_SHARPNESS = 2;
const MAX_SEGMENTS = 8;
const TILE_SIZE_BYTES = 4;

/** The largest picture of each level that differs in that, from annex A. */
const LEVELS = [
  { index: 0, pixels: 147_456, width: 2048, height: 1152 },
  { index: 1, pixels: 278_784, width: 2816, height: 1584 },
  { index: 4, pixels: 665_856, width: 4352, height: 2448 },
  { index: 5, pixels: 1_065_024, width: 5504, height: 3096 },
  { index: 8, pixels: 2_359_296, width: 6144, height: 3456 },
  { index: 12, pixels: 8_912_896, width: 8192, height: 4352 },
  { index: 16, pixels: 35_651_584, width: 16_384, height: 8704 },
];
const NO_LEVEL = 31;

/** The code points of H.273. The range is always full. */
export interface ColourCodes {
  readonly primaries: number;
  readonly transfer: number;
  readonly matrix: number;
}

class Bits {
  private readonly bytes: number[] = [];
  private count = 0;

  /** A negative value is in two's complement. */
  put(length: number, value: number | boolean): this {
    for (let bit = length - 1; bit >= 0; bit--, this.count++)
      this.bytes[this.count >> 3] |= ((Number(value) >> bit) & 1) << (7 - (this.count & 7));
    return this;
  }

  flag(value: boolean): this {
    return this.put(1, value);
  }

  /** Filled up with zeros. */
  toBytes(): Uint8Array {
    return Uint8Array.from(this.bytes);
  }
}

const lengthOf = (pieces: readonly Uint8Array[]): number =>
  pieces.reduce((sum, piece) => sum + piece.length, 0);

function obu(type: number, payload: readonly Uint8Array[]): Uint8Array[] {
  const hasSize = 2;
  const head = [(type << 3) | hasSize];
  let rest = lengthOf(payload);
  for (; rest >= 128; rest = Math.floor(rest / 128)) head.push(128 + (rest % 128));
  return [Uint8Array.from([...head, rest]), ...payload];
}

const profileOf = ({ kind }: FrameFormat): number => (kind === '444' ? 1 : kind === '422' ? 2 : 0);

function levelOf({ width, height }: FrameFormat): number {
  const fitting = LEVELS.find(
    (most) => width * height <= most.pixels && width <= most.width && height <= most.height,
  );
  return fitting?.index ?? NO_LEVEL;
}

/** The body of an `av1C` box. */
export function codecConfiguration(format: FrameFormat): Uint8Array {
  const { x, y } = chromaShiftsOf(format);
  const bits = new Bits().flag(true).put(7, 1); // marker, version
  bits.put(3, profileOf(format)).put(5, levelOf(format)).put(3, 0); // main tier, 8 bits
  return bits.flag(!hasChroma(format)).put(1, x).put(1, y).put(10, 0).toBytes();
}

export function sequenceHeader(settings: FrameSettings, colour: ColourCodes | undefined): Uint8Array[] {
  const { kind, width, height, filters, tools } = settings;
  const bits = new Bits().put(3, profileOf(settings));
  bits.flag(true).flag(true).put(5, levelOf(settings)); // still_picture, reduced_still_picture_header
  const [widthBits, heightBits] = [width, height].map((side) => (side - 1).toString(2).length);
  bits.put(4, widthBits - 1).put(4, heightBits - 1);
  bits.put(widthBits, width - 1).put(heightBits, height - 1);
  bits.flag(false).flag(tools.recursivePrediction).flag(true); // use_128x128_superblock, enable_filter_intra, enable_intra_edge_filter
  bits
    .flag(false)
    .flag(filters.deringing !== undefined)
    .flag(false); // enable_superres, _cdef, _restoration

  bits.flag(false); // high_bitdepth
  if (kind !== '444') bits.flag(!hasChroma(settings));
  bits.flag(colour !== undefined);
  if (colour) bits.put(8, colour.primaries).put(8, colour.transfer).put(8, colour.matrix);
  const isSrgb = colour?.primaries === 1 && colour.transfer === 13 && colour.matrix === 0;
  if (!isSrgb) bits.flag(true); // color_range
  if (kind === '420') bits.put(2, 0); // chroma_sample_position, which has no code for the centre
  if (hasChroma(settings)) bits.flag(true); // separate_uv_delta_q
  bits.flag(false).flag(true); // film_grain_params_present, trailing_one_bit
  return obu(SEQUENCE_HEADER, [bits.toBytes()]);
}

function putTiling(bits: Bits, { across, down }: Tiling): void {
  const putAxis = ({ log2, minLog2, maxLog2 }: TileAxis): void => {
    bits.put(log2 - minLog2, -1);
    if (log2 < maxLog2) bits.flag(false);
  };
  bits.flag(true); // uniform_tile_spacing_flag
  putAxis(across);
  putAxis(down);
  const log2 = across.log2 + down.log2;
  if (log2 > 0) bits.put(log2, 0).put(2, TILE_SIZE_BYTES - 1); // context_update_tile_id
}

function putQuantisers(bits: Bits, settings: FrameSettings): void {
  const { baseIndex, segments, matrices, offsets } = settings.quantisers;
  const [lumaDcOffset, ...chromaOffsets] = offsets;
  const putOffset = (offset: number): Bits => bits.flag(offset !== 0).put(offset === 0 ? 0 : 7, offset);
  bits.put(8, baseIndex);
  putOffset(lumaDcOffset);
  if (hasChroma(settings)) {
    bits.flag(true); // diff_uv_delta
    chromaOffsets.forEach(putOffset);
  }
  bits.flag(matrices !== undefined);
  if (matrices) bits.put(4, matrices.luma).put(4, matrices.chroma);
  if (matrices && hasChroma(settings)) bits.put(4, matrices.chroma);

  bits.flag(segments.length > 1); // segmentation_enabled
  for (let segment = 0; segments.length > 1 && segment < MAX_SEGMENTS; segment++) {
    bits.flag(segment < segments.length);
    if (segment < segments.length) bits.put(9, segments[segment] - baseIndex);
    bits.put(7, 0); // No other feature.
  }
  if (baseIndex > 0) bits.flag(false); // delta_q_present
}

function putFilters(bits: Bits, settings: FrameSettings): void {
  const { deblocking, deringing } = settings.filters;
  const [luma, chroma] = deblocking;
  bits.put(6, luma).put(6, luma);
  if (hasChroma(settings) && luma > 0) bits.put(6, chroma).put(6, chroma);
  bits.put(3, DEBLOCKING_SHARPNESS).flag(false); // loop_filter_sharpness, loop_filter_delta_enabled
  if (!deringing) return;
  bits.put(2, deringing.damping - 3).put(2, 0); // cdef_bits
  for (const [primary, secondary] of deringing.strengths.slice(0, hasChroma(settings) ? 2 : 1))
    bits.put(4, primary).put(2, secondary);
}

/** `tiles` has the pieces of each tile, row by row. */
export function frameObu(
  settings: FrameSettings,
  tiling: Tiling,
  tiles: readonly Uint8Array[][],
): Uint8Array[] {
  const { tools, lossless } = settings;
  const copies = tools.historyRows > 0;
  const bits = new Bits().flag(false).flag(true); // disable_cdf_update, allow_screen_content_tools
  bits.flag(copies).flag(false).flag(copies); // force_integer_mv, render_and_frame_size_different, allow_intrabc
  putTiling(bits, tiling);
  putQuantisers(bits, settings);
  if (!copies && !lossless) putFilters(bits, settings);
  if (!lossless) bits.flag(tools.splitTransforms); // tx_mode_select
  bits.flag(!tools.allTransforms); // reduced_tx_set
  const groupHeader = new Uint8Array(tiles.length > 1 ? 1 : 0);
  const sized = tiles.flatMap((pieces, index) => {
    if (index === tiles.length - 1) return pieces;
    const size = Buffer.alloc(TILE_SIZE_BYTES);
    size.writeUInt32LE(lengthOf(pieces) - 1);
    return [size, ...pieces];
  });
  return obu(FRAME, [bits.toBytes(), groupHeader, ...sized]);
}
