// Describes a Huffman code by its lengths, as DEFLATE and lossless WebP both do. Output is addressed in bits, and
// written 8 bytes at a time.
import { FEW_ZEROS, HEADER_CODE_BITS, HEADER_CODES, MANY_ZEROS, REPEAT_LAST, runExtraBits } from './codes';
import { buildCodes } from './huffman';
import { increment } from './tokens';

const MAX_LENGTHS = 2048;

/** The description's symbols, each with its extra bits in a second byte. */
const RUNS = memory.data(2 * MAX_LENGTHS, 2);
const RUN_COUNTS = memory.data(4 * HEADER_CODES, 4);
const RUN_CODES = memory.data(4 * HEADER_CODES, 4);

/** Gives the position after the bits. */
export function put(output: usize, position: u32, value: u32, bits: u32): u32 {
  const at = output + (position >>> 3);
  store<u64>(at, (<u64>load<u8>(at)) | ((<u64>value) << (position & 7)));
  return position + bits;
}

// @inline
export function putCode(output: usize, position: u32, code: u32): u32 {
  return put(output, position, code >>> 8, code & 0xff);
}

/** Turns `lengths` into `RUNS`, and gives their end. */
function findRuns(lengths: usize, count: u32): usize {
  let end = RUNS;
  memory.fill(RUN_COUNTS, 0, 4 * HEADER_CODES);
  for (let at: u32 = 0; at < count; end += 2) {
    const length = <u32>load<u8>(lengths + at);
    const most = min<u32>(length == 0 ? 138 : 6, count - at);
    let run: u32 = 1;
    while (run < most && <u32>load<u8>(lengths + at + run) == length) run++;
    let symbol = length;
    if (run >= 3 && length == 0) symbol = run > 10 ? MANY_ZEROS : FEW_ZEROS;
    else if (run >= 3 && at > 0 && <u32>load<u8>(lengths + at - 1) == length) symbol = REPEAT_LAST;
    else run = 1;
    store<u8>(end, symbol);
    store<u8>(end, run == 1 ? 0 : run - (symbol == MANY_ZEROS ? 11 : 3), 1);
    increment(RUN_COUNTS + 4 * symbol);
    at += run;
  }
  return end;
}

/** Writes a code for the runs, listed in `order`, then `gap` zero bits, and then `count` bytes of lengths as runs. */
export function putLengths(
  output: usize,
  position: u32,
  lengths: usize,
  count: u32,
  order: usize,
  gap: u32,
): u32 {
  const runsEnd = findRuns(lengths, count);
  buildCodes(RUN_COUNTS, HEADER_CODES, HEADER_CODE_BITS, RUN_CODES);
  let listed = HEADER_CODES;
  while (!load<u32>(RUN_CODES + 4 * <usize>load<u8>(order + listed - 1))) listed--;

  position = put(output, position, listed - 4, 4);
  for (let index: u32 = 0; index < listed; index++) {
    position = put(output, position, load<u8>(RUN_CODES + 4 * <usize>load<u8>(order + index)), 3);
  }
  position = put(output, position, 0, gap);
  for (let run = RUNS; run < runsEnd; run += 2) {
    const symbol = <u32>load<u8>(run);
    position = putCode(output, position, load<u32>(RUN_CODES + 4 * symbol));
    position = put(output, position, load<u8>(run, 1), runExtraBits(symbol));
  }
  return position;
}
