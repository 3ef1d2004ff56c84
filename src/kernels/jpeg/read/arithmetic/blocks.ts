// Decoding one block, by annexes F.2.4 and G.2 of T.81. Those that can meet an impossible value give false then.
//
// A table is the byte of its conditioning, and then its bins. `slots` and masks are as in Huffman coding.
import * as Field from '../scan-state';
import { decide, decideEvenly } from './decisions';

export const BINS = 1;
export const BIN_COUNT = 256;

// Tables F.4 and F.5. A DC context has four bins, and a place among the AC coefficients three.
const SMALL_DIFFERENCE = 4;
const LARGE_DIFFERENCE = 12;
const DC_CATEGORIES = 20;
const LOW_AC_CATEGORIES = 189;
const HIGH_AC_CATEGORIES = 217;
/** From the bin that ends a category to the one for the bits of its values. */
const TO_MAGNITUDE_BITS = 14;

const TOO_LARGE: u32 = 0x8000;

/** A value that is known to be at least `top`, a power of two: first its category, then its lower bits. */
function magnitude(bin: usize, top: u32): u32 {
  for (; decide(bin); bin++) {
    top <<= 1;
    if (top == TOO_LARGE) return top;
  }
  let value = top;
  while ((top >>= 1)) if (decide(bin + TO_MAGNITUDE_BITS)) value |= top;
  return value;
}

export function decodeDc(state: usize, fields: usize, block: usize): bool {
  const table = load<usize>(fields, Field.DC_TABLE);
  const component = load<usize>(fields, Field.COMPONENT);
  const bin = table + BINS + <usize>load<u8>(state + component, Field.DC_CONTEXTS);
  let value = load<i32>(state + component * 4, Field.PREDICTORS);
  let context: u32 = 0;
  if (decide(bin)) {
    const negative = decide(bin + 1);
    const lessOne = decide(bin + 2 + negative) ? magnitude(table + BINS + DC_CATEGORIES, 1) : 0;
    if (lessOne == TOO_LARGE) return false;
    const bounds = <u32>load<u8>(table);
    if (lessOne >= (<u32>(1 << (bounds & 15))) >> 1)
      context = (lessOne >= <u32>(1 << (bounds >> 4)) ? LARGE_DIFFERENCE : SMALL_DIFFERENCE) + 4 * negative;
    value += negative ? ~lessOne : lessOne + 1;
  }
  store<u8>(state + component, context, Field.DC_CONTEXTS);
  store<i32>(state + component * 4, value, Field.PREDICTORS);
  store<i16>(block, value << load<i32>(state, Field.LOW_BIT));
  return true;
}

export function refineDc(state: usize, block: usize): void {
  store<i16>(block, load<i16>(block) | (decideEvenly() << load<u32>(state, Field.LOW_BIT)));
}

/** The address of a coefficient; 0 if the scale does not keep it. */
// @inline
function slotOf(fields: usize, block: usize, index: u32): usize {
  const slots = load<usize>(fields, Field.SLOTS);
  const offset = <usize>load<u8>(slots + index);
  return offset == <usize>load<u8>(slots, 64) ? 0 : block + offset;
}

/** A sequential scan has no `mask`. */
export function decodeAc(state: usize, fields: usize, block: usize, mask: usize): bool {
  const table = load<usize>(fields, Field.AC_TABLE);
  const end = load<u32>(state, Field.BAND_END);
  for (let index = max<u32>(load<u32>(state, Field.BAND_START), 1); index <= end; index++) {
    let bin = table + BINS + 3 * (index - 1);
    if (decide(bin)) break;
    for (; !decide(bin + 1); bin += 3) if (++index > end) return false;
    const negative = decideEvenly();
    let lessOne = decide(bin + 2);
    if (lessOne && decide(bin + 2))
      lessOne = magnitude(
        table + BINS + (index <= <u32>load<u8>(table) ? LOW_AC_CATEGORIES : HIGH_AC_CATEGORIES),
        2,
      );
    if (lessOne == TOO_LARGE) return false;
    const slot = slotOf(fields, block, index);
    if (slot) store<i16>(slot, (negative ? ~lessOne : lessOne + 1) << load<u32>(state, Field.LOW_BIT));
    if (mask) store<u64>(mask, load<u64>(mask) | (u64(1) << index));
  }
  return true;
}

export function refineAc(state: usize, fields: usize, block: usize, mask: usize): bool {
  const bins = load<usize>(fields, Field.AC_TABLE) + BINS;
  const end = load<u32>(state, Field.BAND_END);
  const step = 1 << load<i32>(state, Field.LOW_BIT);
  const before = load<u64>(mask) & ((u64(2) << end) - 1);
  for (let index = load<u32>(state, Field.BAND_START); index <= end; index++) {
    let bin = bins + 3 * (index - 1);
    // The block cannot end while coefficients of earlier scans are still to come.
    if (before >> index == 0 && decide(bin)) break;
    for (; !((before >> index) & 1) && !decide(bin + 1); bin += 3) if (++index > end) return false;
    const slot = slotOf(fields, block, index);
    if ((before >> index) & 1) {
      if (decide(bin + 2) && slot) store<i16>(slot, load<i16>(slot) + (load<i16>(slot) < 0 ? -step : step));
    } else {
      const negative = decideEvenly();
      if (slot) store<i16>(slot, negative ? -step : step);
      store<u64>(mask, load<u64>(mask) | (u64(1) << index));
    }
  }
  return true;
}
