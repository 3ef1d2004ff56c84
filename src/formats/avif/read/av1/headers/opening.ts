// The start of a frame header, up to the frame's size (section 5.9.2).
import type { HeaderBits } from './bits.js';
import { SLOTS } from './references.js';
import { includesLayer, type SequenceHeader } from './sequence.js';

export const FrameType = { key: 0, inter: 1, intraOnly: 2, switch: 3 } as const;
export const ALL_SLOTS = 0xff;
const NO_PRIMARY = 7;

export interface Layer {
  readonly temporalId: number;
  readonly spatialId: number;
}

/** One of the eight places for frames that others refer to. A frame that is missing still has an order hint. */
export interface Slot<Frame> {
  readonly orderHint: number;
  readonly frame?: Frame;
}

export const emptySlots = <Frame>(): Slot<Frame>[] => new Array<Slot<Frame>>(SLOTS).fill({ orderHint: 0 });

export interface Opening {
  readonly type: number;
  readonly isIntra: boolean;
  readonly isShown: boolean;
  /** Now or later. */
  readonly isShowable: boolean;
  readonly isResilient: boolean;
  readonly adaptsCdfs: boolean;
  readonly hasScreenTools: boolean;
  readonly hasIntegerVectors: boolean;
  readonly hasOwnSize: boolean;
  readonly orderHint: number;
  /** The reference that it inherits from. */
  readonly primary?: number;
  /** A bit for each slot that it goes into. */
  readonly refreshed: number;
}

function skipRemovalTimes(bits: HeaderBits, { timing }: SequenceHeader, layer: Layer): void {
  if (timing.removalTimeBits === 0 || !bits.flag()) return;
  for (const { layers, hasDecoderModel } of timing.operatingPoints) {
    if (hasDecoderModel && includesLayer(layers, layer)) bits.skip(timing.removalTimeBits);
  }
}

export function readOpening(
  bits: HeaderBits,
  sequence: SequenceHeader,
  layer: Layer,
  slots: Slot<unknown>[],
): Opening {
  const { isReduced, inter } = sequence;
  const type = isReduced ? FrameType.key : bits.take(2);
  const isIntra = type === FrameType.key || type === FrameType.intraOnly;
  const isShown = isReduced || bits.flag();
  if (isShown) bits.skip(sequence.timing.presentationTimeBits);
  const isShowable = isShown || bits.flag();
  const startsAfresh = type === FrameType.key && isShown;
  if (startsAfresh) slots.fill({ orderHint: 0 });
  const refreshesAll = startsAfresh || type === FrameType.switch;
  const isResilient = refreshesAll || bits.flag();
  const adaptsCdfs = !bits.flag();
  const hasScreenTools = inter.hasScreenTools ?? bits.flag();
  const hasIntegerVectors = (hasScreenTools && (inter.hasIntegerVectors ?? bits.flag())) || isIntra;
  bits.skip(sequence.frameIdBits);
  const hasOwnSize = type === FrameType.switch || (!isReduced && bits.flag());
  const orderHint = bits.take(inter.orderHintBits);
  const reference = isIntra || isResilient ? NO_PRIMARY : bits.take(3);
  skipRemovalTimes(bits, sequence, layer);
  const refreshed = refreshesAll ? ALL_SLOTS : bits.take(SLOTS);
  if (isResilient && inter.orderHintBits > 0 && (!isIntra || refreshed !== ALL_SLOTS)) {
    for (let slot = 0; slot < SLOTS; slot++) {
      const expected = bits.take(inter.orderHintBits);
      if (expected !== slots[slot].orderHint) slots[slot] = { orderHint: expected };
    }
  }
  const primary = reference === NO_PRIMARY ? undefined : reference;
  return {
    type,
    isIntra,
    isShown,
    isShowable,
    isResilient,
    adaptsCdfs,
    hasScreenTools,
    hasIntegerVectors,
    hasOwnSize,
    orderHint,
    primary,
    refreshed,
  };
}
