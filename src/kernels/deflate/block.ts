// Writes tokens as a block with its own Huffman codes. Output is addressed in bits, and written 8 bytes at a time.
import {
  DISTANCE_CODES,
  distanceExtraBits,
  DYNAMIC_BLOCK,
  END_OF_BLOCK,
  FIRST_LENGTH,
  HEADER_ORDER,
  lengthExtraBits,
  LITERAL_CODES,
  MAX_CODE_BITS,
} from './codes';
import { buildCodes } from './huffman';
import { put, putCode, putLengths } from './lengths';
import { DISTANCES_AT, increment, TALLY_BYTES } from './tokens';

const LENGTHS = memory.data(LITERAL_CODES + DISTANCE_CODES);

/** Lists the lengths of the codes up to the last one in use, and gives their number. */
function listLengths(codes: usize, symbols: u32, to: usize): u32 {
  while (!load<u32>(codes + 4 * (symbols - 1))) symbols--;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) store<u8>(to + symbol, load<u8>(codes + 4 * symbol));
  return symbols;
}

function putHeader(output: usize, position: u32, codes: usize, last: bool): u32 {
  const literals = listLengths(codes, LITERAL_CODES, LENGTHS);
  const distances = listLengths(codes + DISTANCES_AT, DISTANCE_CODES, LENGTHS + literals);
  position = put(output, position, u32(last) | (DYNAMIC_BLOCK << 1), 3);
  position = put(output, position, (literals - 257) | ((distances - 1) << 5), 10);
  return putLengths(output, position, LENGTHS, literals + distances, HEADER_ORDER, 0);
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
