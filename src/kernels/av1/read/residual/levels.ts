// The levels of a transform's coefficients, up to 15, from the last to the first (section 5.11.39).
import { ROW } from '../../samples';
import { Shape } from '../../shapes';
import {
  BASE_CONTEXTS,
  BASE_LEVEL_CDFS,
  END_CLASS_CDFS,
  END_EXTRA_CDFS,
  EXTRA_CONTEXTS,
  LAST_CONTEXTS,
  LAST_LEVEL_CDFS,
  LONG,
  RANGE_CDFS,
  RANGE_CONTEXTS,
  rangeKindOf,
  SHORT,
} from '../../syntax/cdfs';
import { DOWN_ONLY, TWO_WAYS } from '../../transform/types';
import { frame } from '../frame';
import {
  adaptShort,
  boundOf,
  FIRST,
  narrowed,
  readFlag,
  readLiteral,
  readOfFour,
  readOfThree,
  readSymbol,
  shiftOf,
  VALUE_SHIFT,
} from '../syntax/symbols';
import { tile } from '../tile';
import { scanOf } from './scans';

/** A symbol of this value says that more follows, as does a level of `MAX_LEVEL`. */
const MORE: u32 = 3;
export const MAX_LEVEL: u32 = 15;

/**
 * At each place, with a margin: the level up to 3, and above that byte the whole level. So one sum of neighbours serves
 * both contexts. Whoever reads the list clears its places here.
 */
export const LEVELS = memory.data(34 * <i32>ROW, 16);
/** The 16-bit places of the levels that are not 0, from the last. */
export const LIST = memory.data(2 * 1024 + 16, 16);

/** By the sum of the neighbours' levels, where a context lies after the first. */
const BASE_OFFSETS = memory.data<u8>([0, 16, 16, 32, 32, 48, 48, 64, 64, 64, 64, 64, 64, 64, 64, 64]);
const ENTRIES = memory.data(2 * 16, 2);
for (let level: u32 = 0; level <= MAX_LEVEL; level++)
  store<u16>(ENTRIES + 2 * level, min(level, MORE) | (level << 8));

/** How many coefficients are coded. */
// @inline
function readEnd(log2Area: i32, kind: i32, isOneWay: bool): i32 {
  const cdf = END_CLASS_CDFS + <usize>(4 * (log2Area - 4) + 2 * (kind & 1) + <i32>isOneWay) * LONG;
  const sizeClass = readSymbol(cdf, log2Area + 1);
  if (sizeClass < 2) return sizeClass + 1;
  const high = <i32>readFlag(END_EXTRA_CDFS + <usize>(kind * EXTRA_CONTEXTS + sizeClass - 2) * SHORT);
  return ((2 + high) << (sizeClass - 2)) + readLiteral(sizeClass - 2) + 1;
}

/**
 * Reads the steps before `step` into `LEVELS` and from `next` on in `LIST`, and gives the list's end. For a type in
 * one direction, `along` leads to the next place that way. The symbol decoder is spelt out, so that its state stays
 * in registers.
 */
// @inline
function readSteps(
  first: usize,
  step: usize,
  next: usize,
  baseCdfs: usize,
  rangeCdfs: usize,
  along: usize,
  isTwoWay: bool,
): usize {
  let window = tile.window;
  let range = tile.range;
  while (step > first) {
    step -= 4;
    const place = <usize>load<u16>(step);
    let near = <u32>load<u16>(place, LEVELS + 2) + <u32>load<u16>(place, LEVELS + ROW);
    near += isTwoWay ? load<u16>(place, LEVELS + ROW + 2) : load<u16>(place + 2 * along, LEVELS);
    const far = isTwoWay
      ? <u32>load<u16>(place, LEVELS + 4) + <u32>load<u16>(place, LEVELS + 2 * ROW)
      : <u32>load<u16>(place + 3 * along, LEVELS) + <u32>load<u16>(place + 4 * along, LEVELS);
    let cdf = baseCdfs + <usize>load<u8>(step, 2) * SHORT;
    if (place || !isTwoWay) cdf += <usize>load<u8>((near + far) & 15, BASE_OFFSETS);
    let level: u32 = 0;
    while (true) {
      const value = <u32>(window >> VALUE_SHIFT);
      const bound0 = boundOf(range, load<u16>(cdf, FIRST), 3);
      const bound1 = boundOf(range, load<u16>(cdf, FIRST + 2), 2);
      const bound2 = boundOf(range, load<u16>(cdf, FIRST + 4), 1);
      const symbol = <u32>(value < bound0) + <u32>(value < bound1) + <u32>(value < bound2);
      const lower = select(
        select<u32>(0, bound2, value < bound2),
        select(bound1, bound0, value < bound0),
        value < bound1,
      );
      range =
        select(
          select(bound2, bound1, value < bound2),
          select(bound0, range, value < bound0),
          value < bound1,
        ) - lower;
      const shift = shiftOf(range);
      range <<= shift;
      window = narrowed(window, lower, shift);
      if (frame.adaptsCdfs) adaptShort(cdf, symbol, true);
      level += symbol;
      if (value >= bound2) break;
      if (level == MAX_LEVEL) break;
      cdf = rangeCdfs + (<usize>load<u8>(step, 3) + min<u32>((near + 256) >> 9, 6)) * SHORT;
    }
    store<u16>(place, load<u16>(2 * level, ENTRIES), LEVELS);
    store<u16>(next, place);
    next += 2 * <usize>(level != 0);
  }
  tile.window = window;
  tile.range = range;
  return next;
}

function readTwoWaySteps(first: usize, step: usize, baseCdfs: usize, rangeCdfs: usize): usize {
  return readSteps(first, step, LIST + 2, baseCdfs, rangeCdfs, 0, true);
}

function readOneWaySteps(first: usize, step: usize, baseCdfs: usize, rangeCdfs: usize, along: usize): usize {
  return readSteps(first, step, LIST + 2, baseCdfs, rangeCdfs, along, false);
}

/** Gives the end of the list. `kind` is as the distributions have it. */
// @inline
export function readLevels(shape: Shape, kind: i32, ways: i32): usize {
  const log2Area = shape.coded.log2Area;
  const last = readEnd(log2Area, kind, ways != TWO_WAYS) - 1;
  const first = scanOf(shape, ways);
  const step = first + 4 * <usize>last;
  const rangeCdfs = RANGE_CDFS + <usize>(rangeKindOf(kind) * RANGE_CONTEXTS) * SHORT;
  const context = <i32>(last > 0) + <i32>(last > 1 << (log2Area - 3)) + <i32>(last > 1 << (log2Area - 2));
  let symbol: u32 = 1 + readOfThree(LAST_LEVEL_CDFS + <usize>(kind * LAST_CONTEXTS + context) * SHORT);
  let level = symbol;
  for (; symbol == MORE && level < MAX_LEVEL; level += symbol)
    symbol = readOfFour(rangeCdfs + <usize>load<u8>(step, 3) * SHORT);
  store<u16>(<usize>load<u16>(step), load<u16>(2 * level, ENTRIES), LEVELS);
  store<u16>(LIST, load<u16>(step));
  if (!last) return LIST + 2;
  const baseCdfs = BASE_LEVEL_CDFS + <usize>(kind * BASE_CONTEXTS) * SHORT;
  if (ways == TWO_WAYS) return readTwoWaySteps(first, step, baseCdfs, rangeCdfs);
  return readOneWaySteps(first, step, baseCdfs, rangeCdfs, ways == DOWN_ONLY ? 2 : ROW);
}
