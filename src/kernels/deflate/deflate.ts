// Compresses image rows as DEFLATE. Matches are found through chains of places with the same hash, as usual.
// Unusual, because rows are either noisy or very flat: a short match is taken only if it is cheaper than its
// literals, the search takes longer strides while it finds nothing, and a run enters the chains at its end only.
import { putBlock } from './block';
import { MAX_MATCH } from './codes';
import { increment, matchLength, tallyMatch, TALLY_BYTES, WINDOW_BYTES } from './tokens';

const HASH_BITS: u32 = 15;
const HASHED_BYTES: u32 = 4;
/** In the residuals of a photo, short matches abound and save next to nothing, so only longer ones are looked for. */
const NOISY_HASHED_BYTES: u32 = 7;
const HASH_FACTOR: u64 = 0x7f4a7c159e3779b1;
const BLOCK_TOKENS: u32 = 16_384;
/** A match this long is always worth its bits. */
const SURE_LENGTH: u32 = 16;
/** About what the two codes of a match take. */
const MATCH_BITS: u32 = 10;
/** What a literal is taken to cost if the last block did not have it. */
const RARE_LITERAL_BITS: u32 = 9;
/**
 * After 2 to this power searches that found nothing, the stride grows by one and the tries are halved.
 * Each bit that a match saves makes up for one such search.
 */
const PATIENCE_BITS: u32 = 6;
const NOISY_PATIENCE_BITS: u32 = 4;
const MAX_STRIDE: u32 = 16;
/** No better one is looked for, and only the places of its last pixel enter the chains. */
const LONG_MATCH: u32 = 128;
const TAIL_PLACES: u32 = 8;

// The state. The caller reads and moves the first field.
/** The next bit, counted from the start of the output. */
const POSITION = 0;
const TOKEN_BYTES = 4;
const TALLY: usize = 16;
/** Those of the last block. */
const CODES = TALLY + TALLY_BYTES;
/** Places are 16 bits, counted from `origin`. A stale one does no harm, since every match is verified. */
const HEADS = CODES + TALLY_BYTES;
const LINKS = HEADS + (2 << HASH_BITS);
const TOKENS = LINKS + 2 * WINDOW_BYTES;
const STATE_BYTES = TOKENS + 4 * (BLOCK_TOKENS + 2 * MAX_MATCH);

export function deflateStateBytes(): usize {
  return STATE_BYTES;
}

/** Enters a place into its chain, and gives the one before it. Zeros at the low end of `factor` leave bytes unhashed. */
// @inline
function enter(state: usize, at: usize, origin: usize, factor: u64): u32 {
  const head = state + 2 * <usize>((load<u64>(at) * factor) >>> (64 - HASH_BITS));
  const earlier = <u32>load<u16>(head, HEADS);
  store<u16>(head, at - origin, HEADS);
  store<u16>(state + 2 * ((at - origin) & (WINDOW_BYTES - 1)), earlier, LINKS);
  return earlier;
}

/** Ranks matches in about bits: a byte more is worth four doublings of the distance. */
// @inline
function merit(match: u32): i32 {
  return 4 * (match & 0xffff) + clz(match);
}

/** The best match over `toBeat` bytes among `tries` places, with its distance in the upper half; or 0. */
// @inline
function search(
  state: usize,
  at: usize,
  origin: usize,
  factor: u64,
  reach: u32,
  most: u32,
  toBeat: u32,
  tries: u32,
): u32 {
  let place = enter(state, at, origin, factor);
  let best: u32 = 0;
  let nearer: u32 = 0;
  do {
    const distance = (<u32>(at - origin) - place) & 0xffff;
    if (distance <= nearer || distance > reach) break;
    nearer = distance;
    if (load<u32>(at + toBeat - 3) == load<u32>(at + toBeat - 3 - distance)) {
      const length = matchLength(at, distance, most);
      if (length > toBeat && (!best || merit((distance << 16) | length) > merit(best))) {
        toBeat = length;
        best = (distance << 16) | length;
        if (length == most) break;
      }
    }
    place = load<u16>(state + 2 * (place & (WINDOW_BYTES - 1)), LINKS);
  } while (--tries);
  return best;
}

/** About how many bits a match saves over its literals. */
// @inline
function saving(state: usize, at: usize, length: u32, distance: u32): i32 {
  if (length >= SURE_LENGTH) return 4 * length;
  let bits: u32 = 0;
  for (const end = at + length; at < end; at++) {
    const known = <u32>load<u8>(state + 4 * <usize>load<u8>(at), CODES);
    bits += select(known, RARE_LITERAL_BITS, known);
  }
  return bits - MATCH_BITS - (30 - clz(distance | 2));
}

// @inline
function addLiteral(state: usize, token: usize, at: usize): void {
  const literal = <u32>load<u8>(at);
  store<u32>(token, literal);
  increment(state + TALLY + 4 * literal);
}

/** Adds tokens until the block is full or the input ends, and gives the address that it got to. */
function tokenise(
  state: usize,
  window: usize,
  origin: usize,
  at: usize,
  end: usize,
  tries: u32,
  noisy: bool,
): usize {
  const factor = HASH_FACTOR << (64 - 8 * (noisy ? NOISY_HASHED_BYTES : HASHED_BYTES));
  const patience = noisy ? NOISY_PATIENCE_BITS : PATIENCE_BITS;
  let token = state + TOKENS + load<usize>(state, TOKEN_BYTES);
  let misses: u32 = 0;
  while (at < end && token < state + TOKENS + 4 * BLOCK_TOKENS) {
    const reach = min(<u32>(at - window), WINDOW_BYTES);
    const most = min(<u32>(end - at), MAX_MATCH);
    const depth: u32 = max<u32>(tries >>> min<u32>(misses >>> patience, 31), 1);
    let match: u32 =
      most < HASHED_BYTES ? 0 : search(state, at, origin, factor, reach, most, HASHED_BYTES - 1, depth);
    const saved = match ? saving(state, at, match & 0xffff, match >>> 16) : 0;
    if (saved <= 0) {
      const stride = min(1 + (misses++ >>> patience), min(most, MAX_STRIDE));
      for (const stop = at + stride; at < stop; token += 4) addLiteral(state, token, at++);
      continue;
    }
    // A longer match may start at the next byte.
    let entered = at + 1;
    while ((match & 0xffff) < LONG_MATCH && at + LONG_MATCH < end) {
      const room = min(<u32>(end - entered), MAX_MATCH);
      const next = search(state, entered++, origin, factor, reach, room, match & 0xffff, (depth + 1) >>> 1);
      if (!next || merit(next) <= merit(match)) break;
      addLiteral(state, token, at++);
      token += 4;
      match = next;
    }
    let length: u32 = match & 0xffff;
    const distance = match >>> 16;
    const stop = at + length;
    // Or a stride may have passed over the start of this one.
    while (
      length < MAX_MATCH &&
      token > state + TOKENS &&
      at - distance > window &&
      load<u32>(token - 4) == <u32>load<u8>(at - distance - 1)
    ) {
      token -= 4;
      const counter = state + TALLY + 4 * <usize>load<u8>(--at);
      store<u32>(counter, load<u32>(counter) - 1);
      length++;
    }
    store<u32>(token, tallyMatch(state + TALLY, length, distance));
    token += 4;
    misses = max<i32>(min<i32>(misses, MAX_STRIDE << patience) - saved, 0);
    if (length >= LONG_MATCH) entered = max(entered, stop - TAIL_PLACES);
    for (const last = min(stop, end - HASHED_BYTES); entered < last; entered++)
      enter(state, entered, origin, factor);
    at = stop;
  }
  store<usize>(state, token - state - TOKENS, TOKEN_BYTES);
  return at;
}

/**
 * Compresses the bytes from `from` to `end`, trying up to `tries` earlier places for each match. Matches reach
 * back as far as `window`; when the caller moves the bytes, it moves `origin` with them. Only full blocks are
 * written, unless these are the `last` bytes.
 */
export function deflate(
  state: usize,
  window: usize,
  origin: usize,
  from: usize,
  end: usize,
  tries: u32,
  noisy: bool,
  last: bool,
  output: usize,
): void {
  do {
    from = tokenise(state, window, origin, from, end, tries, noisy);
    if (from == end && !last) return;
    const tokens = state + TOKENS;
    const tokensEnd = tokens + load<usize>(state, TOKEN_BYTES);
    const position = load<u32>(state, POSITION);
    store<u32>(
      state,
      putBlock(output, position, state + TALLY, state + CODES, tokens, tokensEnd, from == end),
      POSITION,
    );
    store<usize>(state, 0, TOKEN_BYTES);
  } while (from < end);
}
