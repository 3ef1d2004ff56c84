// A macroblock's coefficients (RFC 6386, section 13). Most of a picture's time is spent here.
//
// A macroblock's flags are one word. Bits 0-8 say which blocks above had tokens: four of luma, two of each
// chroma plane, and Y2. Bits 9-17 say the same of those to the left. The rest say which of its own pairs have.
import { POSITION } from '../read-window';
import { PAIR_BYTES } from '../vp8-inverse';
import {
  CATEGORY_BASES,
  CATEGORY_BYTES,
  CHROMA,
  EXTRA_BIT_PROBABILITIES,
  LUMA_AFTER_Y2,
  LUMA_WITH_DC,
  Y2,
} from '../vp8-tables';
import { isOne, less, RANGE, saveState, shiftOf, sourceOf, splitOf, toppedUp, VALUE } from './bools';
import { CONTEXT_BYTES, KIND_BYTES, PLACE_BYTES, PLACE_OFFSET, PLACES } from './frame';

export const EDGE_BITS = 9;
export const Y2_EDGE = 8;
export const FIRST_PAIR_BIT = 2 * EDGE_BITS;
const EDGES_MASK = (1 << FIRST_PAIR_BIT) - 1;

// Eight pairs of luma, two of each chroma plane, and Y2 as the left half of one more.
export const FIRST_CHROMA_PAIR = 8;
export const Y2_PAIR = 12;
/** Not yet dequantised. Whoever uses a pair sets it back to 0. */
export const COEFFICIENTS = memory.data((Y2_PAIR + 1) * PAIR_BYTES, 16);

// The blocks in the order of coding: 25 for a macroblock with Y2, then 24 for one without.
const BLOCK_FLAGS = 0;
const BLOCK_OFFSET = 4;
const BLOCK_FIRST_PLACE = 6;
const BLOCK_BYTES = 8;
const WITH_Y2 = memory.data(49 * BLOCK_BYTES, 16);
const WITHOUT_Y2 = WITH_Y2 + 25 * BLOCK_BYTES;

/** Where a block's last coefficient lies in its pair. */
const LAST_OFFSET = 3 * 16 + 3 * 2;

/** The token tree below "more than 1", two entries a node from node 3 on: a node, or a token negated. */
const LARGE_TREE = memory.data<i8>([4, 6, -2, 5, -3, -4, 7, 8, -5, -6, 9, 10, -7, -8, -9, -10]);
const FIRST_LARGE_NODE = 3;
const FIRST_CATEGORY = 5;

function listBlock(at: usize, index: u32, aboveBit: u32, leftBit: u32, firstPlace: u32): usize {
  const pair = index >> 1;
  store<u32>(
    at,
    (1 << aboveBit) | (1 << (EDGE_BITS + leftBit)) | (1 << (FIRST_PAIR_BIT + pair)),
    BLOCK_FLAGS,
  );
  store<u16>(at, pair * PAIR_BYTES + (index & 1) * 8, BLOCK_OFFSET);
  store<u16>(at, PLACES + firstPlace, BLOCK_FIRST_PLACE);
  return at + BLOCK_BYTES;
}

function listPlanes(at: usize, firstLumaPlace: u32): void {
  for (let index: u32 = 0; index < 16; index++)
    at = listBlock(at, index, index & 3, index >> 2, firstLumaPlace);
  for (let index: u32 = 0; index < 8; index++) {
    const planeBit = 4 + 2 * (index >> 2);
    at = listBlock(
      at,
      16 + index,
      planeBit + (index & 1),
      planeBit + ((index >> 1) & 1),
      CHROMA * KIND_BYTES,
    );
  }
}

/** Must have been called before `readTokens`. */
export function listBlocks(): void {
  const afterY2 = listBlock(WITH_Y2, 2 * Y2_PAIR, Y2_EDGE, Y2_EDGE, Y2 * KIND_BYTES);
  listPlanes(afterY2, LUMA_AFTER_Y2 * KIND_BYTES + PLACE_BYTES);
  listPlanes(WITHOUT_Y2, LUMA_WITH_DC * KIND_BYTES);
}

/** Fills in `COEFFICIENTS`. Takes the neighbours' flags and gives this macroblock's. */
export function readTokens(frame: usize, partition: usize, hasY2: bool, flags: u32): u32 {
  const source = sourceOf(partition);
  let value = load<u64>(partition, VALUE);
  let range = load<u32>(partition, RANGE);
  let position = load<u32>(partition, POSITION);
  const end = hasY2 ? WITHOUT_Y2 : WITHOUT_Y2 + 24 * BLOCK_BYTES;
  for (let block = hasY2 ? WITH_Y2 : WITHOUT_Y2; block < end; block += BLOCK_BYTES) {
    const neighbours = load<u32>(block, BLOCK_FLAGS) & EDGES_MASK;
    let place = frame + load<u16>(block, BLOCK_FIRST_PLACE);
    let probabilities = place + popcnt(flags & neighbours) * CONTEXT_BYTES;
    flags &= ~neighbours;
    value = toppedUp(value, source, position);
    while (true) {
      let split = splitOf(range, load<u8>(probabilities));
      let shift: u32;
      if (!isOne(value, split)) {
        // The end of the block.
        shift = shiftOf(split);
        range = split << shift;
        value <<= shift;
        position += shift;
        break;
      }
      flags |= load<u32>(block, BLOCK_FLAGS);
      shift = shiftOf(range - split);
      range = (range - split) << shift;
      value = less(value, split) << shift;
      position += shift;

      // A run of zeros, which the end of the block cannot follow.
      let offset: u32;
      let found: bool;
      while (true) {
        offset = load<u8>(place, PLACE_OFFSET);
        place += PLACE_BYTES;
        split = splitOf(range, load<u8>(probabilities, 1));
        found = isOne(value, split);
        if (found) break;
        shift = shiftOf(split);
        range = split << shift;
        value = toppedUp(value, source, position) << shift;
        position += shift;
        probabilities = place;
        if (offset == LAST_OFFSET) break;
      }
      if (!found) break;
      shift = shiftOf(range - split);
      range = (range - split) << shift;
      value = less(toppedUp(value, source, position), split) << shift;
      position += shift;

      let magnitude = 1;
      split = splitOf(range, load<u8>(probabilities, 2));
      if (!isOne(value, split)) {
        shift = shiftOf(split);
        range = split << shift;
        value <<= shift;
        position += shift;
        probabilities = place + CONTEXT_BYTES;
      } else {
        range -= split;
        value = less(value, split);
        let node = FIRST_LARGE_NODE;
        while (true) {
          shift = shiftOf(range);
          range <<= shift;
          value <<= shift;
          position += shift;
          if (node < 0) break;
          split = splitOf(range, load<u8>(probabilities + node));
          if (isOne(value, split)) {
            range -= split;
            value = less(value, split);
            node = load<i8>(LARGE_TREE + 2 * (node - FIRST_LARGE_NODE), 1);
          } else {
            range = split;
            node = load<i8>(LARGE_TREE + 2 * (node - FIRST_LARGE_NODE));
          }
        }
        magnitude = -node;
        if (magnitude >= FIRST_CATEGORY) {
          const category = magnitude - FIRST_CATEGORY;
          let extra = 0;
          for (let at = EXTRA_BIT_PROBABILITIES + category * CATEGORY_BYTES; load<u8>(at); at++) {
            split = splitOf(range, load<u8>(at));
            const one = isOne(value, split);
            range = select(range - split, split, one);
            shift = shiftOf(range);
            range <<= shift;
            value = toppedUp(select(less(value, split), value, one), source, position) << shift;
            position += shift;
            extra = 2 * extra + <i32>one;
          }
          magnitude = extra + load<u8>(CATEGORY_BASES + category);
        }
        probabilities = place + 2 * CONTEXT_BYTES;
      }

      // The sign has even odds. After any other decision the range is below 255, so it takes exactly one bit.
      split = (range + 1) >> 1;
      const negative = -(<i32>isOne(value, split));
      range = (range + 1 + negative) & ~1;
      value = less(value, split & negative) << 1;
      position++;
      store<i16>(COEFFICIENTS + load<u16>(block, BLOCK_OFFSET) + offset, (magnitude ^ negative) - negative);
      if (offset == LAST_OFFSET) break;
    }
  }
  saveState(partition, value, range, position);
  return flags;
}
