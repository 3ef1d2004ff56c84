// Writes tokens as a block with its own Huffman codes. Output is addressed in bits, and written 8 bytes at a time.
import {
  DISTANCE_CODES,
  distanceExtraBits,
  DYNAMIC_BLOCK,
  END_OF_BLOCK,
  FEW_ZEROS,
  FIRST_LENGTH,
  HEADER_CODE_BITS,
  HEADER_CODES,
  HEADER_ORDER,
  lengthExtraBits,
  LITERAL_CODES,
  MANY_ZEROS,
  MAX_CODE_BITS,
  REPEAT_LAST,
  runExtraBits,
} from './codes';
import { buildCodes } from './huffman';
import { DISTANCES_AT, increment, TALLY_BYTES } from './tokens';

const LENGTHS = memory.data(LITERAL_CODES + DISTANCE_CODES);
/** The header's symbols, each with its extra bits in a second byte. */
const RUNS = memory.data(2 * (LITERAL_CODES + DISTANCE_CODES), 2);
const RUN_COUNTS = memory.data(4 * HEADER_CODES, 4);
const RUN_CODES = memory.data(4 * HEADER_CODES, 4);

/** Gives the position after the bits. */
function put(output: usize, position: u32, value: u32, bits: u32): u32 {
  const at = output + (position >>> 3);
  store<u64>(at, (<u64>load<u8>(at)) | ((<u64>value) << (position & 7)));
  return position + bits;
}

// @inline
function putCode(output: usize, position: u32, code: u32): u32 {
  return put(output, position, code >>> 8, code & 0xff);
}

/** Lists the lengths of the codes up to the last one in use, and gives their number. */
function listLengths(codes: usize, symbols: u32, to: usize): u32 {
  while (!load<u32>(codes + 4 * (symbols - 1))) symbols--;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) store<u8>(to + symbol, load<u8>(codes + 4 * symbol));
  return symbols;
}

/** Turns `LENGTHS` into `RUNS`, and gives their end. */
function findRuns(count: u32): usize {
  let end = RUNS;
  memory.fill(RUN_COUNTS, 0, 4 * HEADER_CODES);
  for (let at: u32 = 0; at < count; end += 2) {
    const length = <u32>load<u8>(LENGTHS + at);
    const most = min<u32>(length == 0 ? 138 : 6, count - at);
    let run: u32 = 1;
    while (run < most && <u32>load<u8>(LENGTHS + at + run) == length) run++;
    let symbol = length;
    if (run >= 3 && length == 0) symbol = run > 10 ? MANY_ZEROS : FEW_ZEROS;
    else if (run >= 3 && at > 0 && <u32>load<u8>(LENGTHS + at - 1) == length) symbol = REPEAT_LAST;
    else run = 1;
    store<u8>(end, symbol);
    store<u8>(end, run == 1 ? 0 : run - (symbol == MANY_ZEROS ? 11 : 3), 1);
    increment(RUN_COUNTS + 4 * symbol);
    at += run;
  }
  return end;
}

function putHeader(output: usize, position: u32, codes: usize, last: bool): u32 {
  const literals = listLengths(codes, LITERAL_CODES, LENGTHS);
  const distances = listLengths(codes + DISTANCES_AT, DISTANCE_CODES, LENGTHS + literals);
  const runsEnd = findRuns(literals + distances);
  buildCodes(RUN_COUNTS, HEADER_CODES, HEADER_CODE_BITS, RUN_CODES);
  let listed = HEADER_CODES;
  while (!load<u32>(RUN_CODES + 4 * <usize>load<u8>(HEADER_ORDER + listed - 1))) listed--;

  position = put(output, position, u32(last) | (DYNAMIC_BLOCK << 1), 3);
  position = put(output, position, (literals - 257) | ((distances - 1) << 5) | ((listed - 4) << 10), 14);
  for (let index: u32 = 0; index < listed; index++) {
    position = put(output, position, load<u8>(RUN_CODES + 4 * <usize>load<u8>(HEADER_ORDER + index)), 3);
  }
  for (let run = RUNS; run < runsEnd; run += 2) {
    const symbol = <u32>load<u8>(run);
    position = putCode(output, position, load<u32>(RUN_CODES + 4 * symbol));
    position = put(output, position, load<u8>(run, 1), runExtraBits(symbol));
  }
  return position;
}

function putTokens(output: usize, position: u32, codes: usize, tokens: usize, end: usize): u32 {
  let at = output + (position >>> 3);
  let held = <u64>load<u8>(at);
  let count = <u64>(position & 7);
  for (; tokens < end; tokens += 4) {
    const token = load<u32>(tokens);
    const symbol = token & 0x1ff;
    const code = load<u32>(codes + 4 * symbol);
    held |= (<u64>(code >>> 8)) << count;
    count += code & 0xff;
    if (symbol >= FIRST_LENGTH) {
      held |= (<u64>((token >>> 9) & 31)) << count;
      count += lengthExtraBits(symbol);
      const distanceSymbol = (token >>> 14) & 31;
      const distanceCode = load<u32>(codes + 4 * distanceSymbol, DISTANCES_AT);
      held |= (<u64>((distanceCode >>> 8) | ((token >>> 19) << distanceCode))) << count;
      count += (distanceCode & 0xff) + distanceExtraBits(distanceSymbol);
    }
    store<u64>(at, held);
    at += <usize>(count >>> 3);
    held >>>= count & ~7;
    count &= 7;
  }
  return <u32>(at - output) * 8 + <u32>count;
}

/** Empties the tally, leaves the block's codes at `codes` in the tally's layout, and gives the next position. */
export function putBlock(
  output: usize,
  position: u32,
  tally: usize,
  codes: usize,
  tokens: usize,
  end: usize,
  last: bool,
): u32 {
  increment(tally + 4 * END_OF_BLOCK);
  buildCodes(tally, LITERAL_CODES, MAX_CODE_BITS, codes);
  buildCodes(tally + DISTANCES_AT, DISTANCE_CODES, MAX_CODE_BITS, codes + DISTANCES_AT);
  memory.fill(tally, 0, TALLY_BYTES);
  position = putTokens(output, putHeader(output, position, codes, last), codes, tokens, end);
  return putCode(output, position, load<u32>(codes + 4 * END_OF_BLOCK));
}
