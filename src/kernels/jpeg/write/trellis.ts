// Quantises blocks to the least sum of bits and visible error, where error is priced in bits.
//
// A model is what the kernel knows of one component: see the offsets below, and formats/jpeg/write/perceptual/quantiser.ts.
// Its tables are 64 floats in the order of a quantised block, unless they say otherwise.

import { SENSITIVITY_BYTES } from './activity';
import { BLOCK_BYTES, MASK_OFFSET } from './block';
import { isPlain } from './plain';
import { sumLanes } from './sum-lanes';
import { transformColumns, transformRows } from './transform';

/** Turns the transform's output into steps. */
const SCALES: usize = 0;
/** The price of a squared step of error, for each of a block's two sensitivities. */
const FINE_PRICES: usize = 256;
const COARSE_PRICES: usize = 512;
/** The bits of a coefficient of 1, by the zeros before it. They must not fall. */
const RUN_BITS: usize = 768;
/** For each place in the zigzag order, a byte: the coefficient's offset in a block. */
const OFFSETS: usize = 1024;
/** The further bits for each doubling of a coefficient, and of a DC difference. */
const SIZE_BITS: usize = 1088;
const DC_SIZE_BITS: usize = 1092;
/** The worst places are what one notices, so a block's prices rise by this share for each bit of error that it cannot avoid. */
const STRESS: usize = 1096;
/** Sums over the blocks that were surveyed: their errors, the squares of these, their number, and for each coefficient that was not zero, 1 and its price. */
const ERROR_SUM: usize = 1104;
const ERROR_SQUARES: usize = 1108;
const SURVEYED: usize = 1112;
const USES: usize = 1120;
const USED_PRICES: usize = 1376;

const MAX_STRESS: f32 = 4;
const MAX_MAGNITUDE: f32 = 1023;
const TABLE_BYTES: usize = 256;

/** Of the block in hand: each coefficient in steps, its price, and the error that keeping it avoids. */
const VALUES = memory.data(256, 16);
const PRICES = memory.data(256, 16);
const GAINS = memory.data(256, 16);
/** By zigzag place: the value if it is kept, and the place that is then kept before it. */
const LEVELS = memory.data(64 * 2, 16);
const BEFORE = memory.data(64, 16);
/** The ways to code the block so far that may yet win, best first: a float for the bits saved, and the last place kept. */
const PATHS = memory.data(64 * 8, 16);
const PATH_BYTES: usize = 8;

/** Prices four coefficients, and gives the errors of rounding them. */
// @inline
function price(raw: v128, model: usize, at: usize, fine: v128, coarse: v128): v128 {
  const values = f32x4.mul(f32x4.convert_i32x4_s(raw), v128.load(model + at, SCALES));
  const prices = f32x4.add(
    f32x4.mul(fine, v128.load(model + at, FINE_PRICES)),
    f32x4.mul(coarse, v128.load(model + at, COARSE_PRICES)),
  );
  const misses = f32x4.sub(values, f32x4.nearest(values));
  const errors = f32x4.mul(prices, f32x4.mul(misses, misses));
  v128.store(at, values, VALUES);
  v128.store(at, prices, PRICES);
  v128.store(at, f32x4.sub(f32x4.mul(prices, f32x4.mul(values, values)), errors), GAINS);
  return errors;
}

/** Takes a transformed block in hand and clears it. Gives the least error that it can have. */
// @inline
function takeBlock(block: usize, model: usize, sensitivity: usize): f32 {
  const fine = v128.load32_splat(sensitivity);
  const coarse = v128.load32_splat(sensitivity, 4);
  const zero = f32x4.splat(0);
  let errors = zero;
  for (let at: usize = 0; at < TABLE_BYTES; at += 32, block += 16) {
    const raw = v128.load(block);
    v128.store(block, zero);
    const even = price(i32x4.shr_s(i32x4.shl(raw, 16), 16), model, at, fine, coarse);
    errors = f32x4.add(errors, f32x4.add(even, price(i32x4.shr_s(raw, 16), model, at + 16, fine, coarse)));
  }
  return sumLanes(errors);
}

/** The zigzag places of the AC coefficients that gain more than `least`. */
// @inline
function candidates(least: f32, masks: usize): u64 {
  const bar = f32x4.splat(least);
  let places: u64 = 0;
  for (let at: usize = 0; at < TABLE_BYTES; at += 32, masks += 256 * 8) {
    const even = i32x4.bitmask(f32x4.le(v128.load(at, GAINS), bar));
    const odd = i32x4.bitmask(f32x4.le(v128.load(at, GAINS + 16), bar));
    places |= load<u64>(masks + <usize>(even | (odd << 4)) * 8);
  }
  return places & ~1;
}

/** Finds the best way to reach each candidate, and gives the last place of the best of all. */
// @inline
function searchPaths(places: u64, model: usize, stress: f32): u32 {
  const sizeBits = load<f32>(model, SIZE_BITS);
  store<u64>(PATHS, 0);
  let end = PATHS + PATH_BYTES;
  for (; places !== 0; places &= places - 1) {
    const place = <u32>ctz(places);
    const at = <usize>load<u8>(model + <usize>place, OFFSETS) * 2;
    const value = load<f32>(at, VALUES);
    const rounded = nearest(abs(value));
    let level = <i32>(rounded < MAX_MAGNITUDE ? rounded : MAX_MAGNITUDE);
    const doublings = 31 - clz(level);
    let gain = stress * load<f32>(at, GAINS) - sizeBits * <f32>doublings;
    // One less is cheaper only below a power of two.
    const lowering = sizeBits - stress * load<f32>(at, PRICES) * (2 * (abs(value) - rounded) + 1);
    if ((<i32>(lowering > 0)) & (<i32>(level > 1)) & (<i32>((level & (level - 1)) === 0))) {
      level--;
      gain += lowering;
    }
    const sign = reinterpret<i32>(value) >> 31;
    store<i16>(<usize>place * 2, (level ^ sign) - sign, LEVELS);

    let best = -f32.MAX_VALUE;
    let before: u32 = 0;
    for (let path = PATHS; path < end; path += PATH_BYTES) {
      const last = load<u32>(path, 4);
      const saved = load<f32>(path) - load<f32>(model + <usize>(place - last - 1) * 4, RUN_BITS);
      if (saved <= best) continue;
      best = saved;
      before = last;
    }
    best += gain;
    store<u8>(<usize>place, before, BEFORE);
    // A path that ends earlier and has saved no more can never catch up.
    while (end > PATHS && load<f32>(end - PATH_BYTES) <= best) end -= PATH_BYTES;
    store<f32>(end, best);
    store<u32>(end, place, 4);
    end += PATH_BYTES;
  }
  return load<u32>(PATHS, 4);
}

/** The nearest DC term, or the next towards the block before if its shorter difference is worth the error. */
// @inline
function chooseDc(previous: i32, model: usize, stress: f32): i32 {
  const value = load<f32>(VALUES);
  const level = <i32>nearest(value);
  if (level === previous) return level;
  const step = level > previous ? -1 : 1;
  const shorter = clz(abs(level + step - previous)) - clz(abs(level - previous));
  const loss = stress * load<f32>(PRICES) * (1 - 2 * <f32>step * (value - <f32>level));
  return loss < <f32>shorter * load<f32>(model, DC_SIZE_BITS) ? level + step : level;
}

function survey(block: usize, model: usize, stress: f32): void {
  const one = f32x4.splat(1);
  let errors = f32x4.splat(0);
  for (let at: usize = 0; at < TABLE_BYTES; at += 16, block += 8) {
    const levels = f32x4.convert_i32x4_s(v128.load16x4_s(block));
    const misses = f32x4.sub(v128.load(at, VALUES), levels);
    const prices = v128.load(at, PRICES);
    errors = f32x4.add(errors, f32x4.mul(prices, f32x4.mul(misses, misses)));
    const uses = f32x4.pmin(f32x4.abs(levels), one);
    const used = f32x4.mul(uses, f32x4.mul(prices, f32x4.splat(stress)));
    v128.store(model + at, f32x4.add(v128.load(model + at, USES), uses), USES);
    v128.store(model + at, f32x4.add(v128.load(model + at, USED_PRICES), used), USED_PRICES);
  }
  const error = sumLanes(errors);
  store<f32>(model, load<f32>(model, ERROR_SUM) + error, ERROR_SUM);
  store<f32>(model, load<f32>(model, ERROR_SQUARES) + error * error, ERROR_SQUARES);
  store<f32>(model, load<f32>(model, SURVEYED) + 1, SURVEYED);
}

/**
 * Quantises `count` whole blocks of a row, each `spacing` blocks after the last, and adds them to the model's sums
 * if `surveying`, which passes over plain blocks. `sensitivity` is the first one's, from `jpegWeighBlocks`; `masks` is as for `jpegQuantiseBlocks`.
 */
export function jpegQuantiseByLooks(
  from: usize,
  stride: usize,
  count: i32,
  spacing: usize,
  sensitivity: usize,
  model: usize,
  masks: usize,
  surveying: bool,
  block: usize,
): void {
  let dc = 0;
  for (let index = 0; index < count; index++, block += BLOCK_BYTES) {
    const column = <usize>index * spacing;
    if (surveying && isPlain(from + 8 * column, stride)) continue;
    transformColumns(from + 8 * column, stride, block);
    transformRows(block);
    const unavoidable = takeBlock(block, model, sensitivity + column * SENSITIVITY_BYTES);
    const stress = min<f32>(1 + unavoidable * load<f32>(model, STRESS), MAX_STRESS);
    dc = index > 0 ? chooseDc(dc, model, stress) : <i32>nearest(load<f32>(VALUES));
    store<i16>(block, dc);
    let mask = <u64>(dc !== 0);
    // A coefficient shortens the run of the next, so it may cost a little less than its own bits.
    const places = candidates((0.75 * load<f32>(model, RUN_BITS)) / stress, masks);
    for (let place = <usize>searchPaths(places, model, stress); place > 0; place = load<u8>(place, BEFORE)) {
      store<i16>(block + <usize>load<u8>(model + place, OFFSETS), load<i16>(place * 2, LEVELS));
      mask |= (<u64>1) << (<u64>place);
    }
    store<u64>(block, mask, MASK_OFFSET);
    if (surveying) survey(block, model, stress);
  }
}
