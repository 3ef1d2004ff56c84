// The syntax of a partition (section 5.11.4).
import { extent } from '../frame';
import { MIN_LOG2 } from '../shapes';
import { LONG, PARTITION_8_CDFS, PARTITION_CDFS, PARTITIONS, shareOf, SHORT } from './cdfs';
import { cellAt } from './neighbours';
import { writeFlag, writeSymbol } from './range-coder';

/** A bit for each partition that would cut the upper half of a block in two, and the left half. */
const CUTTING_UPPER_HALF = 0b10_1101_1100;
const CUTTING_LEFT_HALF = 0b01_0111_1010;

/** A side outside the tile is 0, which counts as no shorter. */
// @inline
function isShorter(side: i32, log2: i32): usize {
  return <usize>(side > 0 && side < log2);
}

export function partitionCdf(x: i32, y: i32, log2: i32): usize {
  const context =
    isShorter(cellAt(x, y - 1).log2Width, log2) + 2 * isShorter(cellAt(x - 1, y).log2Height, log2);
  if (log2 == MIN_LOG2 + 1) return PARTITION_8_CDFS + context * SHORT;
  return PARTITION_CDFS + (4 * <usize>(log2 - 4) + context) * LONG;
}

/** A square that reaches out of the frame must be split. */
export function writePartition(x: i32, y: i32, log2: i32, partition: i32): void {
  const cdf = partitionCdf(x, y, log2);
  const hasRows = y + (1 << (log2 - 1)) < extent.rows;
  const hasColumns = x + (1 << (log2 - 1)) < extent.right;
  if (hasRows && hasColumns) writeSymbol(cdf, partition, log2 == MIN_LOG2 + 1 ? 4 : PARTITIONS);
  else if (hasRows || hasColumns) {
    const cutting = hasColumns ? CUTTING_UPPER_HALF : CUTTING_LEFT_HALF;
    let share = 0;
    for (let other = 0; other < PARTITIONS; other++) share += ((cutting >> other) & 1) * shareOf(cdf, other);
    writeFlag(true, share);
  }
}
