// What an inter block has beyond `Block`.
import { referenceOf } from '../read/frame';

/** Motion modes. */
export const SIMPLE = 0;
export const OVERLAPPED = 1;
export const LOCAL_WARP = 2;

/** How two predictions are blended. The last two are of an inter and an intra prediction. */
export const SINGLE = 0;
export const AVERAGE = 1;
export const BY_DISTANCE = 2;
export const BY_DIFFERENCE = 3;
export const WEDGE = 4;
export const INTRA_RAMP = 5;
export const INTRA_WEDGE = 6;

export class InterBlock {
  motionMode: i32;
  blend: i32;
  wedge: i32;
  /** wedge_sign or mask_type. */
  isMaskInverted: bool;
  intraPredictor: i32;
}

export const inter = changetype<InterBlock>(memory.data(offsetof<InterBlock>(), 4));

export const SCALE_BITS = 14;

// @inline
export function isScaled(index: i32): bool {
  return referenceOf(index).scaleX != 1 << SCALE_BITS || referenceOf(index).scaleY != 1 << SCALE_BITS;
}
