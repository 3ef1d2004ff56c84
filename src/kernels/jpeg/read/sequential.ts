// The plain way through a sequential scan: one MCU after another, with one branch for up to two coefficients.
import {
  advanceOf,
  INVALID_CODE,
  lengthOf,
  LOOKUP_BITS,
  lookUpLong,
  PAIR_LENGTHS,
  peek,
  take,
  valueOf,
} from './bits';
import {
  ADVANCE,
  FIRST_ADVANCE,
  FIRST_VALUE,
  lastValueOf,
  LONG_ADVANCE,
  PAIR_BYTES,
  SECOND_LENGTH,
  SHIFT,
} from './pairs';
import { predictDc } from './predict';
import * as Field from './scan-state';

/**
 * Decodes all blocks of an MCU, and gives the new position. What is not kept, and the end-of-block code's 0, land on
 * the next block's DC term, which is cleared again.
 */
// @inline
export function decodeWholeBlocks(
  state: usize,
  fieldsEnd: usize,
  column: u32,
  last: usize,
  position: u32,
): u32 {
  // Each look-up uses what is left of the load before, so it need not wait for its own.
  let ahead = peek(last, position);
  for (let fields = state + Field.BLOCKS; fields < fieldsEnd; fields += Field.BLOCK_FIELDS) {
    const block = load<usize>(fields, Field.ADDRESS) + column * load<u32>(fields, Field.STEP);
    const lastSlot = load<usize>(fields, Field.SLOTS) + 63;
    let slot = lastSlot - 64;
    let table = load<usize>(fields, Field.DC_TABLE);
    do {
      let pair: usize;
      let between: usize;
      // All that is rare is kept out of this loop, or V8 would run out of registers in it.
      do {
        const index = take(ahead, LOOKUP_BITS);
        const length = <u32>load<u8>(table + index, PAIR_LENGTHS);
        const bits = peek(last, position);
        pair = table + PAIR_BYTES * index;
        table = load<usize>(fields, Field.AC_TABLE);
        ahead = bits << length;
        position += length;
        between = slot + load<u8>(pair, FIRST_ADVANCE);
        slot += load<u8>(pair, ADVANCE);
        store<i16>(block + load<u8>(between), load<u16>(pair, FIRST_VALUE));
        store<i16>(block + load<u8>(slot), lastValueOf(pair, bits, load<u8>(pair, SHIFT)));
      } while (slot < lastSlot);
      if (between < lastSlot) break;
      if (load<u8>(pair, FIRST_ADVANCE) == LONG_ADVANCE) {
        slot -= LONG_ADVANCE;
        const isDc = slot == lastSlot - 64;
        const long = lookUpLong(isDc ? load<usize>(fields, Field.DC_TABLE) : table, ahead);
        if (advanceOf(long) == INVALID_CODE) store<u32>(state, Field.BAD_CODE, Field.FAULT);
        slot += isDc ? 1 : advanceOf(long);
        store<i16>(block + load<u8>(slot), valueOf(long, ahead));
        position += lengthOf(long);
      } else {
        // A block that is full has no end code: what looked like a second code belongs to the next block.
        position -= load<u8>(pair, SECOND_LENGTH);
      }
      ahead = peek(last, position);
    } while (slot < lastSlot);
    store<i16>(block + load<u8>(lastSlot, 1), 0);
    store<i16>(block, predictDc(state, fields, load<i16>(block)));
  }
  return position;
}
