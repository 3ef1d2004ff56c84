// Finds, for each pixel of a band, what it repeats: the longest copy that starts there, and its place in the colour cache.
//
// Positions in `heads` and `chain` count from the picture's first pixel, plus one. The `origin` pixels before the band,
// or `WINDOW` of them, still lie before it in memory.
import { cacheHash, distanceOf, NEIGHBOURS } from '../vp8l-codes';
import { CACHED, CODE_BITS, CODE_MASK, copyLength, LONGEST, ONE_PIXEL } from './tokens';

const WINDOW: u32 = 1 << CODE_BITS;
const FARTHEST: u32 = CODE_MASK - NEIGHBOURS;
/** Only so much of the end of a run of one colour is listed. */
const LISTED_RUN: u32 = 32;
const GOLDEN_RATIO: u32 = 0x9e3779b1;

/** No neighbour is farther back than this. */
// @inline
function neighbourhood(width: u32): u32 {
  return 7 * width + 8;
}

/** Writes a byte for each distance within the neighbourhood: its shortest code, or 0. */
export function vp8lListNeighbours(width: u32, codes: usize): void {
  memory.fill(codes, 0, neighbourhood(width) + 1);
  for (let code = NEIGHBOURS; code > 0; code--) store<u8>(codes + distanceOf(code, width), code);
}

/** A copy found late may have begun earlier: gives it to the pixels before `index` that have a shorter one. */
function extendBack(pixels: usize, index: u32, origin: u32, distance: u32, token: u32, matches: usize): void {
  while (index > 0 && origin + index > distance) {
    const at = pixels + 4 * --index;
    if (token >> CODE_BITS < LONGEST) token += ONE_PIXEL;
    if (
      load<u32>(at) != load<u32>(at - 4 * distance) ||
      load<u32>(matches + 4 * index) >= (token & ~CODE_MASK)
    )
      return;
    store<u32>(matches + 4 * index, token);
  }
}

/** What is left at `at` of the copy of the pixel before it, when `left` pixels remain in the band. */
// @inline
function inherited(token: u32, at: usize, left: u32, width: u32): u32 {
  if (token >> CODE_BITS == LONGEST && left >= LONGEST) {
    const last = at + 4 * (LONGEST - 1);
    if (load<u32>(last) == load<u32>(last - 4 * distanceOf(token & CODE_MASK, width))) return token;
  }
  return token >= 2 * ONE_PIXEL ? token - ONE_PIXEL : 0;
}

/**
 * Writes a copy's token, or 0, for the pixels from `index` to `end` of the band's `count`. Pixels are listed by the
 * run that they start and what follows it, `span` pixels at least, so that flat areas do not choke the lists.
 * `depth` earlier places are tried, unless the pixel is in a copy that still has `enough` to go.
 */
export function vp8lFindMatches(
  pixels: usize,
  index: u32,
  end: u32,
  count: u32,
  origin: u32,
  width: u32,
  neighbours: usize,
  heads: usize,
  hashBits: u32,
  chain: usize,
  span: u32,
  depth: u32,
  enough: u32,
  matches: usize,
): void {
  let token = index ? load<u32>(matches + 4 * index - 4) : 0;
  for (let runEnd = index; index < end; index++) {
    const at = pixels + 4 * index;
    const left = count - index;
    token = inherited(token, at, left, width);
    store<u32>(matches + 4 * index, token);
    if (runEnd == index) runEnd += 1 + copyLength(at + 4, 1, left - 1);
    const run = runEnd - index;
    const keyed = max(run + 1, span);
    if (run > LISTED_RUN && !token) {
      const unlisted = min(run - LISTED_RUN, end - index);
      memory.fill(matches + 4 * index, 0, 4 * unlisted);
      index += unlisted - 1;
    }
    if (run > LISTED_RUN || keyed > left) continue;

    let key = (load<u32>(at) * GOLDEN_RATIO + run) * GOLDEN_RATIO;
    for (let next = run; next < keyed; next++)
      key = (rotl(key, 13) + load<u32>(at + 4 * next)) * GOLDEN_RATIO;
    const head = heads + 4 * (key >> (32 - hashBits));
    const position = origin + index + 1;
    let candidate = load<u32>(head);
    store<u32>(head, position);
    store<u32>(chain + 4 * (position & (WINDOW - 1)), candidate);
    if (token >> CODE_BITS >= enough) continue;

    const most = min(left, LONGEST);
    // A copy as long as the inherited one may be nearer, and so cheaper.
    let longest = max(token >> CODE_BITS, keyed) - 1;
    let found: u32 = 0;
    for (
      let tries = depth;
      tries > 0 && candidate && position - candidate <= FARTHEST && longest < most;
      tries--
    ) {
      const distance = position - candidate;
      candidate = load<u32>(chain + 4 * (candidate & (WINDOW - 1)));
      if (load<u32>(at + 4 * longest) != load<u32>(at + 4 * (longest - distance))) continue;
      const length = copyLength(at, distance, most);
      if (length <= longest) continue;
      longest = length;
      found = distance;
    }
    if (!found) continue;
    const near = found <= neighbourhood(width) ? <u32>load<u8>(neighbours + found) : 0;
    const code = near ? near : found + NEIGHBOURS;
    if (longest == token >> CODE_BITS && code >= (token & CODE_MASK)) continue;
    token = (longest << CODE_BITS) | code;
    store<u32>(matches + 4 * index, token);
    extendBack(pixels, index, origin, found, token, matches);
  }
}

/**
 * Writes in 16 bits for each pixel its symbol in the colour cache, or 0 if it is not there. Every pixel enters the
 * cache however it is coded, so this does not depend on the tokens.
 */
export function vp8lFindCached(
  pixels: usize,
  count: usize,
  cacheBits: u32,
  cache: usize,
  symbols: usize,
): void {
  for (const end = pixels + 4 * count; pixels < end; pixels += 4, symbols += 2) {
    const pixel = load<u32>(pixels);
    const slot = cacheHash(pixel) >> (32 - cacheBits);
    store<u16>(symbols, select(CACHED + slot, 0, load<u32>(cache + 4 * slot) == pixel));
    store<u32>(cache + 4 * slot, pixel);
  }
}
