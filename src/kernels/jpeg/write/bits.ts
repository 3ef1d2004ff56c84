// Turns the tokens of tokens.ts into the bytes of a scan.
//
// WebAssembly has no byte swap, so big-endian bits are stored as little-endian words at falling addresses.
// The pass that stuffs a zero after each 0xFF turns them round, sixteen at a time.

const REVERSE = memory.data<u8>([15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0], 16);

/** The state is two 32-bit fields: the bits of an unfinished byte, and how many they are. */
const HELD_BITS: usize = 0;
const HELD_COUNT: usize = 4;

/** An entry of `codes` is the code, moved up to make room for the token's bits, above the length of both. */
const LENGTH_BITS = 5;
const LENGTH_MASK: u32 = (1 << LENGTH_BITS) - 1;

/** Copies the bytes from below `top` down to `bottom`, and gives the end of the copy. */
function stuff(top: usize, bottom: usize, to: usize): usize {
  const reverse = v128.load(REVERSE);
  const ones = i8x16.splat(-1);
  while (top > bottom) {
    const bytes = i8x16.swizzle(v128.load(top - 16), reverse);
    v128.store(to, bytes);
    const markers = i8x16.bitmask(i8x16.eq(bytes, ones));
    if (markers === 0 && top - bottom >= 16) {
      top -= 16;
      to += 16;
      continue;
    }
    const count = min<usize>(ctz(markers) + 1, top - bottom);
    top -= count;
    to += count;
    if (load<u8>(top) === 0xff) store<u8>(to++, 0);
  }
  return to;
}

/**
 * Writes the tokens from `token` to `end` at `to`, and gives the end of the bytes: at most 7 for each token.
 * Below `scratchTop` there must be 4 bytes for each token and 16 more. A scan ends with ones up to a whole byte.
 */
export function jpegWriteTokens(
  token: usize,
  end: usize,
  codes: usize,
  state: usize,
  endsScan: bool,
  scratchTop: usize,
  to: usize,
): usize {
  let bits = <u64>load<u32>(state, HELD_BITS);
  let count = load<u32>(state, HELD_COUNT);
  let word = scratchTop - 8;
  // A token has at most 27 bits, so two fit beside an unfinished byte.
  for (; token + 4 < end; token += 8) {
    const first = load<u32>(codes + <usize>load<u16>(token) * 4);
    const second = load<u32>(codes + <usize>load<u16>(token, 4) * 4);
    bits = (bits << (first & LENGTH_MASK)) | ((first >> LENGTH_BITS) | load<u16>(token, 2));
    bits = (bits << (second & LENGTH_MASK)) | ((second >> LENGTH_BITS) | load<u16>(token, 6));
    count += (first & LENGTH_MASK) + (second & LENGTH_MASK);
    store<u64>(word, rotr<u64>(bits, count));
    word -= count >> 3;
    count &= 7;
  }
  if (token < end) {
    const entry = load<u32>(codes + <usize>load<u16>(token) * 4);
    bits = (bits << (entry & LENGTH_MASK)) | ((entry >> LENGTH_BITS) | load<u16>(token, 2));
    count += entry & LENGTH_MASK;
  }
  if (endsScan) {
    bits = ~(~bits << (-count & 7));
    count += -count & 7;
  }
  store<u64>(word, rotr<u64>(bits, count));
  word -= count >> 3;
  store<u32>(state, <u32>bits, HELD_BITS);
  store<u32>(state, count & 7, HELD_COUNT);
  return stuff(scratchTop, word + 8, to);
}
