// Restart intervals, which Huffman and arithmetic coding share.
import * as Field from './scan-state';

/** Ten blocks of 64 coefficients at 31 bits each, and a margin for reading ahead. */
export const MAX_MCU_BYTES: u32 = 2560;

// @inline
export function markerIsAhead(state: usize): bool {
  return load<u32>(state, Field.NEXT_RESTART) < load<u32>(state, Field.RESTART_COUNT);
}

// @inline
function markerAhead(state: usize): u32 {
  return load<u32>(load<usize>(state, Field.RESTARTS) + load<u32>(state, Field.NEXT_RESTART) * 4);
}

/** The position at which the interval's data ends, as far as it has come. */
// @inline
export function dataEnd(state: usize): i32 {
  return markerIsAhead(state) ? markerAhead(state) & ~7 : load<u32>(state, Field.LENGTH) * 8;
}

/** The last position from which any MCU lies within the window. */
// @inline
export function safeEnd(state: usize): i32 {
  return 8 * (load<i32>(state, Field.LENGTH) - (load<u32>(state, Field.ENDED) ? 0 : <i32>MAX_MCU_BYTES));
}

/** Moves to the restart interval that begins with `mcu`. False if its marker has not come yet, or on a fault. */
export function beginInterval(state: usize, mcu: u32): bool {
  const interval = load<u32>(state, Field.INTERVAL);
  if (mcu > 0) {
    // Whatever lies between an interval's last bit and its marker is passed over.
    store<u32>(state, dataEnd(state), Field.POSITION);
    if (!markerIsAhead(state)) {
      if (load<u32>(state, Field.ENDED)) store<u32>(state, Field.OUT_OF_DATA, Field.FAULT);
      return false;
    }
    if ((markerAhead(state) & 7) != ((mcu / interval - 1) & 7)) {
      store<u32>(state, Field.BAD_RESTART, Field.FAULT);
      return false;
    }
    store<u32>(state, load<u32>(state, Field.NEXT_RESTART) + 1, Field.NEXT_RESTART);
  }
  const end = mcu + interval;
  store<u32>(state, end, Field.INTERVAL_END);
  // The last interval is always decoded, since only that shows whether the file is whole.
  const unwanted = end <= load<u32>(state, Field.FIRST_WANTED) || mcu >= load<u32>(state, Field.END_WANTED);
  store<u32>(state, u32(unwanted && end < load<u32>(state, Field.MCU_COUNT)), Field.SKIPPING);
  store<u32>(state, 0, Field.EMPTY_BLOCKS);
  v128.store(state, i32x4.splat(0), Field.PREDICTORS);
  return true;
}
