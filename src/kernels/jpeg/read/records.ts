// Takes the MCUs that ahead.ts has decoded into the scan, wherever they prove to be the right ones.
import { decodeAhead } from './ahead';
import { blockBytesOf } from './ahead-setup';
import * as Ahead from './ahead-state';
import { safeEnd } from './intervals';
import { predictDc } from './predict';
import * as Field from './scan-state';

/** With fewer bits than this for each stream, too many would be lost while it falls into step. */
const LEAST_SHARE: u32 = 8192;
/** Only a flat picture fills the records with fewer. */
const LEAST_SPAN: u32 = 1024;

/**
 * Streams never fall into step if all components share their tables, and soon fall out of it if restart markers are
 * close together. The scan gives them up once this many MCUs have been wasted, and more than half of those taken.
 */
const MOST_WASTED: u32 = 1000;

/** Gives a record that begins at `position` or after it, and makes it the next. 0 if there is none. */
// @inline
function seek(ahead: usize, position: u32): usize {
  const recordBytes = load<u32>(ahead, Ahead.RECORD_BYTES);
  let stream = load<usize>(ahead, Ahead.NEXT_STREAM);
  let record = load<usize>(ahead, Ahead.NEXT_RECORD);
  while (stream < ahead + Ahead.STREAMS_END) {
    if (record >= load<usize>(stream, Ahead.RECORD)) {
      stream += Ahead.STREAM_BYTES;
      record = load<usize>(stream, Ahead.ORIGIN) + recordBytes;
    } else if (load<u32>(record - recordBytes, Ahead.END) < position) record += recordBytes;
    else break;
  }
  store<usize>(ahead, stream, Ahead.NEXT_STREAM);
  store<usize>(ahead, record, Ahead.NEXT_RECORD);
  return stream < ahead + Ahead.STREAMS_END ? record : 0;
}

/** Decodes ahead from `position`, if that is likely to pay. */
function renew(state: usize, ahead: usize, position: u32): bool {
  const taken = load<u32>(ahead, Ahead.TAKEN);
  if (load<u32>(ahead, Ahead.MADE) - taken > MOST_WASTED + taken / 2) {
    store<usize>(state, 0, Field.AHEAD);
    return false;
  }
  const share = <u32>max(safeEnd(state) - <i32>position, 0) / Ahead.STREAM_COUNT;
  if (share < LEAST_SHARE) return false;
  const rounds = (share - 1) / max(load<u32>(ahead, Ahead.SPAN), LEAST_SPAN) + 1;
  decodeAhead(state, ahead, position, share / rounds);
  return true;
}

// @inline
function copyBlocks(state: usize, fieldsEnd: usize, column: u32, record: usize): void {
  let from = record + Ahead.FIRST_BLOCK;
  for (let fields = state + Field.BLOCKS; fields < fieldsEnd; fields += Field.BLOCK_FIELDS) {
    const block = load<usize>(fields, Field.ADDRESS) + column * load<u32>(fields, Field.STEP);
    const bytes = blockBytesOf(fields);
    if (bytes < 32) {
      if (bytes == 8) store<u64>(block, load<u64>(from));
    } else {
      let at: usize = 0;
      do {
        v128.store(block + at, v128.load(from + at));
        v128.store(block + at, v128.load(from + at, 16), 16);
      } while ((at += 32) < bytes);
    }
    store<i16>(block, predictDc(state, fields, load<i16>(from)));
    from += bytes;
  }
}

/**
 * Takes MCUs from `column` on, as long as they are there and begin no later than `safe`. Gives the column that it
 * reached, and leaves in WORTH_ASKING the next position at which it may have one.
 */
export function takeRecords(state: usize, fieldsEnd: usize, column: u32, stop: u32, safe: i32): u32 {
  const ahead = load<usize>(state, Field.AHEAD);
  const start = column;
  let position = load<u32>(state, Field.POSITION);
  let record = seek(ahead, position);
  if (!record && renew(state, ahead, position)) record = seek(ahead, position);
  if (!record) {
    store<i32>(state, i32.MAX_VALUE, Field.WORTH_ASKING);
    return column;
  }
  const recordBytes = load<u32>(ahead, Ahead.RECORD_BYTES);
  const begins = load<u32>(record - recordBytes, Ahead.END);
  if (begins == position) {
    const end = load<usize>(load<usize>(ahead, Ahead.NEXT_STREAM), Ahead.RECORD);
    for (; column < stop && <i32>position <= safe && record < end; column++, record += recordBytes) {
      if (load<u32>(record, Ahead.IS_INVALID)) break;
      copyBlocks(state, fieldsEnd, column, record);
      position = load<u32>(record, Ahead.END);
    }
    store<usize>(ahead, record, Ahead.NEXT_RECORD);
    store<u32>(ahead, load<u32>(ahead, Ahead.TAKEN) + column - start, Ahead.TAKEN);
    store<u32>(state, position, Field.POSITION);
  }
  store<u32>(state, column > start ? position : max(begins, position + 1), Field.WORTH_ASKING);
  return column;
}

/** For when the window moves, since records know only positions in it. */
export function forgetRecords(state: usize): void {
  const ahead = load<usize>(state, Field.AHEAD);
  if (ahead) store<usize>(ahead, ahead + Ahead.STREAMS_END, Ahead.NEXT_STREAM);
}
