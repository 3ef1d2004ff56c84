// The frame header (section 5.9.2).
import { damaged } from '../errors.js';
import type { HeaderBits } from './bits.js';
import {
  NO_LOOP_FILTER,
  readCdef,
  readLoopFilter,
  readRestoration,
  type Cdef,
  type LoopFilter,
  type PlaneRestoration,
} from './filters.js';
import { readGlobalMotion, type GlobalMotion } from './global-motion.js';
import { readGrain, type Grain } from './grain.js';
import { FrameType, readOpening, type Layer, type Opening, type Slot } from './opening.js';
import {
  isLossless,
  readDeltas,
  readQuantisers,
  readSegmentation,
  type Deltas,
  type Quantisers,
  type Segmentation,
} from './quantisation.js';
import { readReferenceSlots, skipModePairOf } from './references.js';
import { distanceBetween, type SequenceHeader } from './sequence.js';
import { readFrameSize, type FrameSize } from './size.js';
import { readTileLayout, type TileLayout } from './tiles.js';

export interface InterSettings {
  /** The slot of each reference, and the order hint of the frame that is there. */
  readonly slots: readonly number[];
  readonly hints: readonly number[];
  readonly hasEighthVectors: boolean;
  /** Undefined if each block has its own. */
  readonly interpolation?: number;
  readonly hasMotionModes: boolean;
  readonly usesMotionField: boolean;
}

export interface FrameHeader {
  readonly sequence: SequenceHeader;
  readonly opening: Opening;
  readonly size: FrameSize;
  readonly hasBlockCopy: boolean;
  /** Undefined in an intra frame. */
  readonly inter?: InterSettings;
  /** Whether later frames inherit its distributions as they have adapted. */
  readonly keepsAdaptedCdfs: boolean;
  readonly tiles: TileLayout;
  readonly quantisers: Quantisers;
  readonly segmentation: Segmentation;
  readonly deltas: Deltas;
  readonly loopFilter: LoopFilter;
  readonly cdef?: Cdef;
  readonly restoration?: readonly PlaneRestoration[];
  readonly selectsTransformSize: boolean;
  readonly hasCompound: boolean;
  readonly skipModePair?: readonly number[];
  readonly hasLocalWarps: boolean;
  readonly hasReducedTransforms: boolean;
  /** For each reference. */
  readonly globalMotion: readonly GlobalMotion[];
  readonly grain?: Grain;
}

/** A frame that has been decoded, in a slot. */
export interface KnownFrame {
  readonly header: FrameHeader;
}

function readInter(
  bits: HeaderBits,
  sequence: SequenceHeader,
  opening: Opening,
  held: readonly Slot<KnownFrame>[],
): [FrameSize, InterSettings] {
  const slots = readReferenceSlots(
    bits,
    sequence,
    held.map(({ orderHint }) => distanceBetween(sequence, opening.orderHint, orderHint)),
  );
  const models =
    opening.hasOwnSize && !opening.isResilient ? slots.map((slot) => held[slot].frame?.header.size) : [];
  const size = readFrameSize(bits, sequence, opening.hasOwnSize, models);
  const hasEighthVectors = !opening.hasIntegerVectors && bits.flag();
  const interpolation = bits.flag() ? undefined : bits.take(2);
  const hasMotionModes = bits.flag();
  const usesMotionField = !opening.isResilient && sequence.inter.hasMotionField && bits.flag();
  const hints = slots.map((slot) => held[slot].orderHint);
  return [size, { slots, hints, hasEighthVectors, interpolation, hasMotionModes, usesMotionField }];
}

/** The frame that another inherits its settings and distributions from. */
export function primaryOf<Frame>(
  { primary }: Opening,
  inter: InterSettings | undefined,
  slots: readonly Slot<Frame>[],
): Frame | undefined {
  if (!inter || primary === undefined) return undefined;
  const { frame } = slots[inter.slots[primary]];
  if (!frame) throw damaged('a frame depends on one that is missing');
  return frame;
}

/**
 * Gives a number if the header only says to show the frame in that slot. It empties the slots that the header says
 * are stale.
 */
export function readFrameHeader(
  bits: HeaderBits,
  sequence: SequenceHeader,
  layer: Layer,
  slots: Slot<KnownFrame>[],
): FrameHeader | number {
  if (!sequence.isReduced && bits.flag()) return bits.take(3);
  const opening = readOpening(bits, sequence, layer, slots);
  const [size, inter] = opening.isIntra
    ? [readFrameSize(bits, sequence, opening.hasOwnSize, [])]
    : readInter(bits, sequence, opening, slots);
  const isUpscaled = size.codedWidth !== size.width;
  const hasBlockCopy = opening.isIntra && opening.hasScreenTools && !isUpscaled && bits.flag();
  const keepsAdaptedCdfs = !sequence.isReduced && opening.adaptsCdfs && !bits.flag();
  const primary = primaryOf(opening, inter, slots)?.header;

  const tiles = readTileLayout(bits, sequence.superblock, size);
  const quantisers = readQuantisers(bits, sequence);
  const segmentation = readSegmentation(bits, primary?.segmentation);
  const deltas = readDeltas(bits, quantisers, hasBlockCopy);
  const isExact = segmentation.segments.every((segment) => isLossless(quantisers, segment));
  const isFiltered = !isExact && !hasBlockCopy;
  const loopFilter = isFiltered ? readLoopFilter(bits, sequence, primary?.loopFilter) : NO_LOOP_FILTER;
  const cdef = isFiltered && sequence.hasCdef ? readCdef(bits, sequence) : undefined;
  const restoration =
    (isFiltered || isUpscaled) && sequence.hasRestoration ? readRestoration(bits, sequence) : undefined;
  const selectsTransformSize = !isExact && bits.flag();

  const hasCompound = inter !== undefined && bits.flag();
  const pair = hasCompound ? skipModePairOf(sequence, opening.orderHint, inter.hints) : undefined;
  const skipModePair = pair && bits.flag() ? pair : undefined;
  const hasLocalWarps =
    inter !== undefined && !opening.isResilient && sequence.inter.hasLocalWarps && bits.flag();
  const hasReducedTransforms = bits.flag();
  const globalMotion =
    inter?.slots.map((_, index) =>
      readGlobalMotion(bits, inter.hasEighthVectors, primary?.globalMotion.at(index)),
    ) ?? [];
  const grainIn = (slot: number): Grain | undefined => slots[slot].frame?.header.grain;
  const grain =
    sequence.hasGrain && opening.isShowable
      ? readGrain(bits, sequence, opening.type === FrameType.inter ? grainIn : undefined)
      : undefined;
  return {
    sequence,
    opening,
    size,
    hasBlockCopy,
    inter,
    keepsAdaptedCdfs,
    tiles,
    quantisers,
    segmentation,
    deltas,
    loopFilter,
    cdef,
    restoration,
    selectsTransformSize,
    hasCompound,
    skipModePair,
    hasLocalWarps,
    hasReducedTransforms,
    globalMotion,
    grain,
  };
}
