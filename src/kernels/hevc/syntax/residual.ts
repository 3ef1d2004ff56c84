// residual_coding (7.3.8.11): a transform block's coefficients, which are scaled as they are read.
import { CHROMA_444, picture } from '../picture';
import { COEFFICIENTS, ROW_BYTES } from '../reconstruct/blocks';
import { HORIZONTAL_MODE, VERTICAL_MODE } from '../reconstruct/modes';
import { scaled, setScaling } from '../reconstruct/scaling';
import { skipTransform } from '../reconstruct/skip';
import { inverseTransform } from '../reconstruct/transform';
import { unit } from '../tile';
import { count, Tool } from '../tools';
import { bypassInline, decision, decisionInline } from './cabac';
import { CODED_SUB_BLOCK, LAST_X, LAST_Y, SIGNIFICANT, TRANSFORM_SKIP } from './contexts';
import { levels, MAGNITUDES, readLevels } from './levels';
import { DIAGONAL, HORIZONTAL, indexAt, placeAt, scanOf, VERTICAL } from './scans';
import { PATTERN_4X4, PATTERN_FLAT, patternOf, readSignificance } from './significance';

// Among the contexts of sig_coeff_flag.
const CHROMA_CONTEXTS = 27;
const SKIP_CONTEXTS = 42;

/** scanIdx (7.4.9.11). */
// @inline
function orderOf(chroma: bool, log2Size: i32, mode: i32): i32 {
  if (log2Size > (chroma && picture.chromaFormat != CHROMA_444 ? 2 : 3)) return DIAGONAL;
  return <i32>(<u32>(mode - 6) <= 8) * VERTICAL + <i32>(<u32>(mode - 22) <= 8) * HORIZONTAL;
}

// @inline
function readLastPrefix(first: i32, shift: i32, most: i32): i32 {
  let prefix = 0;
  while (prefix < most && decisionInline(first + (prefix >> shift))) prefix++;
  return prefix;
}

// @inline
function readLastSuffix(prefix: i32): i32 {
  if (prefix < 4) return prefix;
  const bins = (prefix >> 1) - 1;
  return ((2 + (prefix & 1)) << bins) + bypassInline(bins);
}

/** The last significant coefficient, as 256 * y + x. It lies in the block, whatever the data. */
function readLast(chroma: bool, log2Size: i32, order: i32): i32 {
  const offset = chroma ? 15 : 3 * (log2Size - 2) + ((log2Size - 1) >> 2);
  const shift = chroma ? log2Size - 2 : (log2Size + 1) >> 2;
  const xPrefix = readLastPrefix(LAST_X + offset, shift, 2 * log2Size - 1);
  const yPrefix = readLastPrefix(LAST_Y + offset, shift, 2 * log2Size - 1);
  const x = readLastSuffix(xPrefix);
  const y = readLastSuffix(yPrefix);
  return select(256 * x + y, 256 * y + x, order == VERTICAL);
}

/** Reads the coefficients that have a bit in `flags`, into the sub-block at `place`. */
function readSubBlock(flags: u32, place: i32, scan: usize, set: i32, mayHideSign: bool): void {
  const signHidden = <bool>((<u32>mayHideSign) & (<u32>(31 - clz(flags) - ctz(flags) > 3)));
  let signs = readLevels(popcnt(flags), set, signHidden);
  const corner = 4 * rasterOf(place);
  let magnitude = MAGNITUDES;
  do {
    const index = 31 - clz(flags);
    flags ^= 1 << index;
    const at = corner + rasterOf(placeAt(scan, index));
    const negative = (<i32>signs) >> 31;
    store<i16>(COEFFICIENTS + 2 * at, scaled((load<i32>(magnitude) ^ negative) - negative, at));
    signs <<= 1;
    magnitude += 4;
  } while (flags);
}

// @inline
function rasterOf(place: i32): i32 {
  return (place >> 3) * (ROW_BYTES / 2) + (place & 7);
}

/** Gives a bit for each sub-block that may have coefficients, by its place. */
// @inline
function readSubBlocks(chroma: bool, log2Size: i32, order: i32, last: i32, flat: bool, hides: bool): u64 {
  const outer = scanOf(order, log2Size - 2);
  const inner = scanOf(order, 2);
  const lastSubBlock = indexAt(outer, (last & 0xff) >> 2, last >> 10);
  const dcContext = flat ? SKIP_CONTEXTS + <i32>chroma : <i32>chroma * CHROMA_CONTEXTS;
  const onePattern = flat || log2Size == 2;
  const sizeContext = log2Size == 3 ? (chroma || order == DIAGONAL ? 9 : 15) : chroma ? 12 : 21;
  let coded: u64 = 0;
  for (let subBlock = lastSubBlock; subBlock >= 0; subBlock--) {
    const place = placeAt(outer, subBlock);
    const right = (<i32>(coded >> (place + 1))) & (<i32>((place & 7) < 7));
    const below = (<i32>((coded >> 8) >> place)) & 1;
    const signalled = subBlock > 0 && subBlock < lastSubBlock;
    if (signalled && !decisionInline(CODED_SUB_BLOCK + 2 * <i32>chroma + (right | below))) continue;
    coded |= (<u64>1) << place;

    const isLumaOffDc = (<i32>(subBlock > 0)) & ~(<i32>chroma);
    const first = dcContext + select(0, sizeContext + 3 * isLumaOffDc, onePattern);
    const pattern = patternOf(order, onePattern ? (flat ? PATTERN_FLAT : PATTERN_4X4) : right + 2 * below);
    const isLast = subBlock == lastSubBlock;
    const unread = select(indexAt(inner, last & 3, (last >> 8) & 3), 16, isLast);
    let flags = <u32>isLast;
    if (unread > 0) {
      flags = readSignificance(pattern, first, unread - 1, flags);
      const context = select(first + (load<u8>(pattern) >> 3), dcContext, subBlock > 0);
      flags = signalled && !flags ? 1 : 2 * flags + decisionInline(SIGNIFICANT + context);
    }
    if (flags) readSubBlock(flags, place, inner, 2 * isLumaOffDc, hides);
  }
  return coded;
}

/** Reads a block that was predicted by `mode`, and leaves its residual at `to`. */
export function readResidual(component: i32, log2Size: i32, mode: i32, to: usize): void {
  const chroma = component > 0;
  const skipped =
    unit.bypass || (log2Size <= picture.log2MaxSkipSize && decision(TRANSFORM_SKIP + <i32>chroma) != 0);
  const rdpcm = skipped && picture.implicitRdpcm != 0 && (mode == HORIZONTAL_MODE || mode == VERTICAL_MODE);
  const flat = skipped && picture.skipContexts != 0;
  const hides = picture.signHiding != 0 && !unit.bypass && !rdpcm;
  if (flat) count(Tool.SkipContexts);
  if (hides) count(Tool.SignHiding);
  setScaling(component, log2Size, skipped);
  levels.firstSet = 4 * <i32>chroma;
  levels.hadGreater = false;
  levels.statistic = 2 * <i32>!chroma + <i32>skipped;

  const order = orderOf(chroma, log2Size, mode);
  const last = readLast(chroma, log2Size, order);
  const coded = readSubBlocks(chroma, log2Size, order, last, flat, hides);
  if (skipped) skipTransform(component, log2Size, rdpcm ? mode : 0, to);
  else inverseTransform(component, log2Size, last ? coded : 0, to);
}
