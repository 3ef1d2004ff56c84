// Prepares the memory in which a scan is decoded ahead.
import * as Ahead from './ahead-state';
import * as Field from './scan-state';

/** The slot just past a block is the one for what is not kept. */
// @inline
export function blockBytesOf(fields: usize): u32 {
  return load<u8>(load<usize>(fields, Field.SLOTS) + 64);
}

// @inline
function fieldsOf(state: usize, block: u32): usize {
  return state + Field.BLOCKS + block * Field.BLOCK_FIELDS;
}

function fillNodes(state: usize, ahead: usize, block: u32, offset: u32): void {
  const fields = fieldsOf(state, block);
  const following = (block + 1) % load<u32>(state, Field.BLOCK_COUNT);
  for (let place: u32 = 0; place < Ahead.NODES_IN_BLOCK; place++) {
    const node = Ahead.nodeAt(ahead, block, place);
    const ended = place >= 64;
    const slot = place ? <u32>load<u8>(load<usize>(fields, Field.SLOTS) + place - 1) : 0;
    const to = slot < blockBytesOf(fields) ? offset + slot : Ahead.UNWANTED;
    store<usize>(node, ended ? Ahead.nodeAt(ahead, following, 0) : node, Ahead.RESUMES_AT);
    store<usize>(node, load<usize>(fields + (place ? Field.AC_TABLE : Field.DC_TABLE)), Ahead.TABLE);
    store<u16>(node, to, Ahead.OFFSET);
    store<u16>(node, ended ? 0 : to, Ahead.FIRST_OFFSET);
    store<u32>(node, ended && following == 0 ? load<u32>(ahead, Ahead.RECORD_BYTES) : 0, Ahead.RECORD_STEP);
  }
}

/** Lets a sequential scan, whose blocks have been described, decode ahead in the `bytes` at `ahead`. */
export function beginAhead(state: usize, ahead: usize, bytes: u32): void {
  const blocks = load<u32>(state, Field.BLOCK_COUNT);
  memory.fill(ahead, 0, bytes);
  let recordBytes: u32 = Ahead.FIRST_BLOCK;
  for (let block: u32 = 0; block < blocks; block++) recordBytes += blockBytesOf(fieldsOf(state, block));
  recordBytes = (recordBytes + 15) & ~15;
  store<u32>(ahead, recordBytes, Ahead.RECORD_BYTES);
  for (let block: u32 = 0, offset: u32 = Ahead.FIRST_BLOCK; block < blocks; block++) {
    fillNodes(state, ahead, block, offset);
    offset += blockBytesOf(fieldsOf(state, block));
  }

  const records = (bytes - Ahead.RECORDS) / Ahead.STREAM_COUNT / recordBytes;
  for (let index: u32 = 0; index < Ahead.STREAM_COUNT; index++) {
    const stream = ahead + Ahead.STREAMS + index * Ahead.STREAM_BYTES;
    const origin = ahead + Ahead.RECORDS + index * records * recordBytes;
    store<usize>(stream, origin, Ahead.ORIGIN);
    store<usize>(stream, origin, Ahead.RECORD);
  }
  // Beside those that it has finished, a stream has its origin and the one that it is filling.
  store<u32>(ahead, records - 2, Ahead.CAPACITY);
  store<u32>(ahead, u32.MAX_VALUE, Ahead.SPAN);
  store<usize>(ahead, ahead + Ahead.STREAMS_END, Ahead.NEXT_STREAM);
  store<usize>(state, ahead, Field.AHEAD);
}
