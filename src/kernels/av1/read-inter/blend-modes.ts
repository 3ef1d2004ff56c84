// How a block blends two predictions (sections 5.11.28 and 5.11.29).
import { DC, HORIZONTAL, SMOOTH, VERTICAL } from '../predict/predictors';
import { block, INTRA, longerLog2, Neighbour, shorterLog2 } from '../read/block';
import { frame, referenceOf } from '../read/frame';
import {
  INTER_INTRA_CDFS,
  INTER_INTRA_MODE_CDFS,
  INTER_INTRA_WEDGE_CDFS,
  IS_AVERAGED_CDFS,
  IS_MASKED_CDFS,
  MASK_KIND_CDFS,
  WEDGE_CDFS,
} from '../read/syntax/cdfs';
import { readBit, readFlag, readOfFour, readSymbol } from '../read/syntax/symbols';
import { LONG, SHORT } from '../syntax/cdfs';
import { AVERAGE, BY_DIFFERENCE, BY_DISTANCE, inter, INTRA_RAMP, INTRA_WEDGE, WEDGE } from './inter-block';
import { ALTERNATE, isCompound } from './references';

const WEDGES = 16;

/** Size_Group. */
// @inline
export function sizeGroup(): usize {
  return <usize>min(shorterLog2() - 2, 3);
}

// @inline
function mayHaveWedge(): bool {
  return shorterLog2() >= 3 && longerLog2() <= 5;
}

// @inline
function readWedge(): void {
  inter.wedge = readSymbol(WEDGE_CDFS + <usize>block.size * LONG, WEDGES);
}

export function readInterIntra(): void {
  if (!mayHaveWedge() || longerLog2() - shorterLog2() > 1) return;
  const offset = (sizeGroup() - 1) * SHORT;
  if (!readFlag(INTER_INTRA_CDFS + offset)) return;
  const mode = readOfFour(INTER_INTRA_MODE_CDFS + offset);
  inter.intraPredictor = mode == 0 ? DC : mode == 1 ? VERTICAL : mode == 2 ? HORIZONTAL : SMOOTH;
  block.reference1 = <i8>INTRA;
  inter.blend = readFlag(INTER_INTRA_WEDGE_CDFS + <usize>block.size * SHORT) ? INTRA_WEDGE : INTRA_RAMP;
  inter.isMaskInverted = false;
  if (inter.blend == INTRA_WEDGE) readWedge();
}

// @inline
function maskedWeight(neighbour: Neighbour): usize {
  return isCompound(neighbour) ? <usize>neighbour.isMasked : 3 * <usize>(neighbour.reference0 == ALTERNATE);
}

// @inline
function averagedWeight(neighbour: Neighbour): usize {
  return <usize>(isCompound(neighbour) ? neighbour.isAveraged : neighbour.reference0 == ALTERNATE);
}

export function readCompoundBlend(): void {
  block.isAveraged = true;
  inter.blend = AVERAGE;
  if (block.hasSkipMode) return;
  if (frame.hasMaskedCompound)
    block.isMasked = readFlag(
      IS_MASKED_CDFS + min<usize>(maskedWeight(block.above) + maskedWeight(block.left), 5) * SHORT,
    );
  if (block.isMasked) {
    inter.blend =
      mayHaveWedge() && !readFlag(MASK_KIND_CDFS + <usize>block.size * SHORT) ? WEDGE : BY_DIFFERENCE;
    if (inter.blend == WEDGE) readWedge();
    inter.isMaskInverted = readBit() != 0;
  } else if (frame.hasDistanceCompound) {
    const isMidway =
      abs(referenceOf(block.reference0).distance) == abs(referenceOf(block.reference1).distance);
    block.isAveraged = readFlag(
      IS_AVERAGED_CDFS +
        (3 * <usize>isMidway + averagedWeight(block.above) + averagedWeight(block.left)) * SHORT,
    );
    if (!block.isAveraged) inter.blend = BY_DISTANCE;
  }
}
