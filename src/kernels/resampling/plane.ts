// Both passes over a strip of one plane, so that the usual resize needs no call for each row. bytes.ts has the terms.
import { filterByteLine, storeByteLine } from './byte-lines';
import { loadNarrowPair, sumNarrowPairs } from './bytes';

/** engine/running/stages/plane-resampler.ts writes the fields, in this order. */
class Resampler {
  /** The next source row, counted from the first that is needed, and how many are needed. */
  sourceRow: i32;
  sourceRows: i32;
  outputRow: i32;
  outputRows: i32;
  /** The source columns that are needed. */
  left: usize;
  width: usize;
  span: usize;
  outputWidth: usize;
  ring: usize;
  slots: i32;
  pairBytes: usize;
  /** An upper row whose partner is in the next strip. */
  held: usize;
  line: usize;
  outputLine: usize;
  rowStarts: usize;
  rowEnds: usize;
  rowWeights: usize;
  rowTaps: usize;
  columnStarts: usize;
  columnWeights: usize;
  columnTaps: usize;
}

// @inline
function slotOf(resampler: Resampler, pair: i32): usize {
  return resampler.ring + <usize>(pair % resampler.slots) * resampler.pairBytes;
}

// @inline
function endOf(resampler: Resampler, row: i32): i32 {
  return load<i32>(resampler.rowEnds + 4 * <usize>row);
}

// prettier-ignore
function makeRow(resampler: Resampler, row: i32, to: usize): void {
  const first = load<i32>(resampler.rowStarts + 4 * <usize>row) >> 1;
  const pairs = ((endOf(resampler, row) + 1) >> 1) - first;
  const weights = resampler.rowWeights + 2 * <usize>row * resampler.rowTaps;
  const ringBytes = <usize>resampler.slots * resampler.pairBytes;
  sumNarrowPairs(resampler.ring, ringBytes, resampler.pairBytes, slotOf(resampler, first), pairs, weights, resampler.span, 0, resampler.line, true);
  filterByteLine(resampler.line, resampler.columnStarts, resampler.columnWeights, resampler.columnTaps, resampler.outputWidth, resampler.outputLine);
  storeByteLine(resampler.outputLine, 0, resampler.outputWidth, 1, false, to);
}

/** Takes `rows` source rows. Output rows go round a ring of `toRows` rows, and it gives how many there have been. */
// prettier-ignore
export function resamplePlaneRows(state: usize, from: usize, stride: usize, rows: i32, to: usize, toStride: usize, toRows: i32): i32 {
  const resampler = changetype<Resampler>(state);
  let upper = resampler.held;
  for (from += resampler.left; rows > 0; rows--, from += stride) {
    const index = resampler.sourceRow++;
    if (index < 0 || index >= resampler.sourceRows) continue;
    if (!(index & 1)) upper = from;
    if (!(index & 1) && index < resampler.sourceRows - 1) {
      if (rows == 1) memory.copy(resampler.held, from, resampler.width);
      continue;
    }
    loadNarrowPair(upper, from, resampler.width, slotOf(resampler, index >> 1));
    for (; resampler.outputRow < resampler.outputRows && endOf(resampler, resampler.outputRow) <= index + 1; resampler.outputRow++)
      makeRow(resampler, resampler.outputRow, to + <usize>(resampler.outputRow % toRows) * toStride);
  }
  return resampler.outputRow;
}
