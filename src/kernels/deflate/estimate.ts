// Tells quickly which of two forms of the same data compresses better, from a rough search through their starts.
import { DISTANCE_CODES, distanceExtraBits, LITERAL_CODES, MAX_MATCH } from './codes';
import {
  DISTANCES_AT,
  hashAt,
  increment,
  matchLength,
  tallyMatch,
  TALLY_BYTES,
  WINDOW_BYTES,
} from './tokens';

const HASH_BITS: u32 = 12;
const SAMPLE_TOKENS: u32 = 8192;

const HEADS = memory.data(2 << HASH_BITS, 2);
const TALLY = memory.data(<i32>TALLY_BYTES, 4);

/** Within 0.09: the bits of a float, read as an integer, rise by one exponent for each doubling. */
// @inline
function roughLog2(value: u32): f32 {
  return <f32>reinterpret<i32>(<f32>value) / <f32>(1 << 23);
}

function entropy(counts: usize, symbols: u32): f32 {
  let total: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) total += load<u32>(counts + 4 * symbol);
  let bits: f32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = load<u32>(counts + 4 * symbol);
    bits += <f32>count * (roughLog2(total) - roughLog2(count));
  }
  return bits;
}

/** Tallies up to `count` bytes or `tokens` tokens, and gives the number of bytes. */
function sample(from: usize, count: u32, tokens: u32): u32 {
  memory.fill(HEADS, 0, 2 << HASH_BITS);
  memory.fill(TALLY, 0, TALLY_BYTES);
  let done: u32 = 0;
  for (; done + 4 <= count && tokens > 0; tokens--) {
    const at = from + done;
    const head = HEADS + 2 * hashAt(at, HASH_BITS);
    const distance = (done - <u32>load<u16>(head)) & 0xffff;
    store<u16>(head, done);
    if (distance - 1 < min(done, WINDOW_BYTES) && load<u32>(at) == load<u32>(at - distance)) {
      const length = matchLength(at, distance, min(count - done, MAX_MATCH));
      tallyMatch(TALLY, length, distance);
      done += length;
    } else {
      increment(TALLY + 4 * <usize>load<u8>(at));
      done++;
    }
  }
  return done;
}

function talliedBits(): f32 {
  let extra: u32 = 0;
  for (let symbol: u32 = 0; symbol < DISTANCE_CODES; symbol++) {
    extra += load<u32>(TALLY + DISTANCES_AT + 4 * symbol) * distanceExtraBits(symbol);
  }
  return entropy(TALLY, LITERAL_CODES) + entropy(TALLY + DISTANCES_AT, DISTANCE_CODES) + <f32>extra;
}

/** About the compressed size of the `count` bytes at `a`, divided by that of those at `b`. */
export function compressedRatio(a: usize, b: usize, count: u32): f32 {
  const sampled = sample(a, count, SAMPLE_TOKENS);
  const bits = talliedBits();
  sample(b, sampled, u32.MAX_VALUE);
  return (bits + 1) / (talliedBits() + 1);
}
