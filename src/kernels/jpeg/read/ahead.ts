// Decodes a sequential scan from several places at once.
//
// In one stream each look-up waits for the one before, and every block ends with a mispredicted branch. Streams that
// take turns, and follow a table of nodes in place of branches, leave the processor nothing to wait for. All but
// the first begin at an arbitrary bit and give nonsense, until they fall into step with the file after a few MCUs,
// as Huffman codes do. records.ts takes an MCU only if it begins at the very bit at which the scan stands.
import * as Ahead from './ahead-state';
import { advanceOf, INVALID_CODE, lengthOf, LOOKUP_BITS, lookUp, peek, take, valueOf } from './bits';
import { ADVANCE, FIRST_ADVANCE, FIRST_VALUE, lastValueOf, PAIR_BYTES, SHIFT } from './pairs';
import * as Field from './scan-state';

/** A step takes fewer bits than this, and ends at most one block. */
const STEP_BITS: u32 = 32;
/** Streams run on until one of them has room for no more steps than this. */
const FEW_STEPS: u32 = 4;

/** The streams while they run. At a fixed place, they take up no registers. */
const RUNNING_BYTES = Ahead.STREAM_COUNT * Ahead.STREAM_BYTES;
const RUNNING = memory.data(RUNNING_BYTES, 64);

// @inline
function arrive(stream: usize, record: usize, node: usize, value: u32, position: u32): void {
  store<i16>(record + load<u16>(node, Ahead.OFFSET), value);
  store<u32>(record, position, Ahead.END);
  store<u32>(stream, position, Ahead.POSITION);
  store<usize>(stream, load<usize>(node, Ahead.RESUMES_AT), Ahead.NODE);
  store<usize>(stream, record + load<u32>(node, Ahead.RECORD_STEP), Ahead.RECORD);
}

/** Takes one code: a long one, or one that may fill its block. */
function stepSingly(ahead: usize, stream: usize, last: usize): void {
  const position = load<u32>(stream, Ahead.POSITION);
  const record = load<usize>(stream, Ahead.RECORD);
  const from = load<usize>(stream, Ahead.NODE);
  const bits = peek(last, position);
  const entry = lookUp(load<usize>(from, Ahead.TABLE), bits);
  const isInvalid = advanceOf(entry) == INVALID_CODE;
  if (isInvalid) store<u32>(record, 1, Ahead.IS_INVALID);
  const isDc = (from - Ahead.nodeAt(ahead, 0, 0)) % (Ahead.NODES_IN_BLOCK * Ahead.NODE_BYTES) == 0;
  const node = from + (isDc || isInvalid ? 1 : advanceOf(entry)) * Ahead.NODE_BYTES;
  arrive(stream, record, node, valueOf(entry, bits), position + lengthOf(entry));
}

/** Takes a pair, or adds the stream to the set of those that are `stalled`. A call from here would spill registers. */
// @inline
function step(index: u32, last: usize, stalled: u32): u32 {
  const stream = RUNNING + index * Ahead.STREAM_BYTES;
  const position = load<u32>(stream, Ahead.POSITION);
  const bits = peek(last, position);
  const from = load<usize>(stream, Ahead.NODE);
  const pair = load<usize>(from, Ahead.TABLE) + PAIR_BYTES * take(bits, LOOKUP_BITS);
  const firstOffset = <usize>(
    load<u16>(from + Ahead.NODE_BYTES * load<u8>(pair, FIRST_ADVANCE), Ahead.FIRST_OFFSET)
  );
  if (!firstOffset) return stalled | (1 << index);
  const record = load<usize>(stream, Ahead.RECORD);
  store<i16>(record + firstOffset, load<u16>(pair, FIRST_VALUE));
  const shift = <u32>load<u8>(pair, SHIFT);
  const to = from + Ahead.NODE_BYTES * load<u8>(pair, ADVANCE);
  arrive(stream, record, to, lastValueOf(pair, bits, shift), position - shift + 64);
  return stalled;
}

function stepAll(ahead: usize, last: usize, steps: u32): void {
  do {
    let stalled: u32;
    do {
      stalled = step(0, last, 0);
      stalled = step(1, last, stalled);
      stalled = step(2, last, stalled);
      stalled = step(3, last, stalled);
      steps--;
      if (stalled) break;
    } while (steps);
    for (; stalled; stalled &= stalled - 1)
      stepSingly(ahead, RUNNING + ctz(stalled) * Ahead.STREAM_BYTES, last);
  } while (steps);
}

// @inline
function recordsOf(ahead: usize, stream: usize): u32 {
  const bytes = <u32>(load<usize>(stream, Ahead.RECORD) - load<usize>(stream, Ahead.ORIGIN));
  return bytes / load<u32>(ahead, Ahead.RECORD_BYTES) - 1;
}

function startStreams(ahead: usize, position: u32, span: u32): void {
  const recordBytes = load<u32>(ahead, Ahead.RECORD_BYTES);
  for (
    let stream = RUNNING;
    stream < RUNNING + RUNNING_BYTES;
    stream += Ahead.STREAM_BYTES, position += span
  ) {
    const origin = load<usize>(stream, Ahead.ORIGIN);
    memory.fill(origin, 0, load<usize>(stream, Ahead.RECORD) + recordBytes - origin);
    store<u32>(origin, position, Ahead.END);
    store<u32>(stream, position, Ahead.POSITION);
    store<u32>(stream, position + span, Ahead.GOAL);
    store<usize>(stream, Ahead.nodeAt(ahead, 0, 0), Ahead.NODE);
    store<usize>(stream, origin + recordBytes, Ahead.RECORD);
  }
}

/** How many steps every stream can take without passing its goal or its room. */
function safeSteps(state: usize, ahead: usize): u32 {
  let steps = u32.MAX_VALUE;
  for (let stream = RUNNING; stream < RUNNING + RUNNING_BYTES; stream += Ahead.STREAM_BYTES) {
    const bits = load<u32>(stream, Ahead.GOAL) - load<u32>(stream, Ahead.POSITION);
    const records = load<u32>(ahead, Ahead.CAPACITY) - recordsOf(ahead, stream);
    steps = min(steps, min(bits / STEP_BITS, records * load<u32>(state, Field.BLOCK_COUNT)));
  }
  return steps;
}

/** Counts what was made, and sets a span that should end somewhat before the room does. */
function takeStock(ahead: usize, span: u32): void {
  let made: u32 = 1;
  let bits: u32 = 0;
  for (let stream = RUNNING; stream < RUNNING + RUNNING_BYTES; stream += Ahead.STREAM_BYTES) {
    made += recordsOf(ahead, stream);
    bits += load<u32>(stream, Ahead.POSITION) + span - load<u32>(stream, Ahead.GOAL);
  }
  const capacity = load<u32>(ahead, Ahead.CAPACITY);
  store<u32>(ahead, (bits / made) * (capacity - capacity / 4), Ahead.SPAN);
  store<u32>(ahead, load<u32>(ahead, Ahead.MADE) + made, Ahead.MADE);
}

/** Fills the records from `position`, where an MCU begins, with streams that begin `span` bits apart. */
export function decodeAhead(state: usize, ahead: usize, position: u32, span: u32): void {
  const streams = ahead + Ahead.STREAMS;
  memory.copy(RUNNING, streams, RUNNING_BYTES);
  startStreams(ahead, position, span);
  for (let steps = safeSteps(state, ahead); steps > FEW_STEPS; steps = safeSteps(state, ahead))
    stepAll(ahead, load<usize>(state, Field.TOP) - 8, steps);
  takeStock(ahead, span);
  memory.copy(streams, RUNNING, RUNNING_BYTES);
  store<usize>(ahead, streams, Ahead.NEXT_STREAM);
  store<usize>(
    ahead,
    load<usize>(streams, Ahead.ORIGIN) + load<u32>(ahead, Ahead.RECORD_BYTES),
    Ahead.NEXT_RECORD,
  );
}
