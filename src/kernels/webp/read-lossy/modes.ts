// A macroblock's header, from the first partition (RFC 6386, sections 10 and 11).
import { POSITION } from '../read-window';
import {
  B_PRED,
  CHROMA_MODE_PROBABILITIES,
  DC_PRED,
  H_PRED,
  LUMA_MODE_PROBABILITIES,
  SUBBLOCK_MODE_NODES,
  SUBBLOCK_MODE_PROBABILITIES,
  SUBBLOCK_MODE_TREE,
  SUBBLOCK_MODES,
  TM_PRED,
  V_PRED,
} from '../vp8-tables';
import {
  isOne,
  less,
  RANGE,
  readBool,
  saveState,
  shiftOf,
  sourceOf,
  splitOf,
  toppedUp,
  VALUE,
} from './bools';
import { EDGE_MODES, HAS_SEGMENT_MAP, SEGMENT_PROBABILITIES, SKIP_PROBABILITY } from './frame';

/** The modes of the current macroblock's subblocks, row after row. */
export const MODES = memory.data(16, 16);

// @inline
export function readSegment(frame: usize, partition: usize): u32 {
  if (!load<u32>(frame, HAS_SEGMENT_MAP)) return 0;
  const high = readBool(partition, load<u8>(frame, SEGMENT_PROBABILITIES));
  return 2 * high + readBool(partition, load<u8>(frame + 1 + high, SEGMENT_PROBABILITIES));
}

/** Whether the macroblock has no tokens. */
// @inline
export function readSkip(frame: usize, partition: usize): bool {
  const probability = load<i32>(frame, SKIP_PROBABILITY);
  return probability >= 0 && readBool(partition, probability) != 0;
}

function readSubblockModes(partition: usize, above: usize, left: usize): void {
  const source = sourceOf(partition);
  let value = load<u64>(partition, VALUE);
  let range = load<u32>(partition, RANGE);
  let position = load<u32>(partition, POSITION);
  for (let index: usize = 0; index < 16; index++) {
    const aboveAt = above + EDGE_MODES + (index & 3);
    const leftAt = left + EDGE_MODES + (index >> 2);
    const context = <u32>load<u8>(aboveAt) * SUBBLOCK_MODES + load<u8>(leftAt);
    const probabilities = SUBBLOCK_MODE_PROBABILITIES + context * SUBBLOCK_MODE_NODES;
    value = toppedUp(value, source, position);
    let node = 0;
    do {
      const split = splitOf(range, load<u8>(probabilities + (node >> 1)));
      if (isOne(value, split)) {
        range -= split;
        value = less(value, split);
        node = load<i8>(SUBBLOCK_MODE_TREE + node, 1);
      } else {
        range = split;
        node = load<i8>(SUBBLOCK_MODE_TREE + node);
      }
      const shift = shiftOf(range);
      range <<= shift;
      value <<= shift;
      position += shift;
    } while (node > 0);
    store<u8>(MODES + index, -node);
    store<u8>(aboveAt, -node);
    store<u8>(leftAt, -node);
  }
  saveState(partition, value, range, position);
}

/** For B_PRED it fills in `MODES`. `above` and `left` are the neighbours' states, and become this one's. */
export function readLumaMode(partition: usize, above: usize, left: usize): u32 {
  if (!readBool(partition, load<u8>(LUMA_MODE_PROBABILITIES))) {
    readSubblockModes(partition, above, left);
    return B_PRED;
  }
  const high = readBool(partition, load<u8>(LUMA_MODE_PROBABILITIES, 1));
  const low = readBool(partition, load<u8>(LUMA_MODE_PROBABILITIES + high, 2));
  const mode = select(select(TM_PRED, H_PRED, low), select(V_PRED, DC_PRED, low), high);
  store<u32>(above, mode * 0x01010101, EDGE_MODES);
  store<u32>(left, mode * 0x01010101, EDGE_MODES);
  return mode;
}

export function readChromaMode(partition: usize): u32 {
  if (!readBool(partition, load<u8>(CHROMA_MODE_PROBABILITIES))) return DC_PRED;
  if (!readBool(partition, load<u8>(CHROMA_MODE_PROBABILITIES, 1))) return V_PRED;
  return readBool(partition, load<u8>(CHROMA_MODE_PROBABILITIES, 2)) ? TM_PRED : H_PRED;
}
