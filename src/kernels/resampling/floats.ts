// The float twins of the kernels for bytes. A pair holds the upper
// row's four samples, then the lower row's, and so on; lines, sums and weights are plain floats.
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../simd/lanes';

/** Below this, dividing by alpha would only magnify rounding errors. */
const MIN_ALPHA: f32 = 1e-6;

function loadFloatRow(from: usize, width: usize, channels: usize, alpha: bool, to: usize, span: usize): void {
  for (let x: usize = 0; x < width; x++, from += channels * 4) {
    const at = to + (x >> 2) * 32 + (x & 3) * 4;
    const last = load<f32>(from + (channels - 1) * 4);
    const factor: f32 = alpha ? last : 1;
    for (let channel: usize = 0; channel < channels - 1; channel++) {
      store<f32>(at + channel * span * 8, load<f32>(from + channel * 4) * factor);
    }
    store<f32>(at + (channels - 1) * span * 8, last);
  }
}

export function loadFloatPair(
  upper: usize,
  lower: usize,
  width: usize,
  channels: i32,
  alpha: bool,
  to: usize,
  span: usize,
): void {
  loadFloatRow(upper, width, channels, alpha, to, span);
  loadFloatRow(lower, width, channels, alpha, to + 16, span);
}

/** Four samples of one channel, `step` bytes apart, through a table of floats. */
// @inline
function lookUpFour(from: usize, step: usize, table: usize, to: usize): void {
  store<u32>(to, load<u32>(table + 4 * <usize>load<u8>(from)));
  store<u32>(to, load<u32>(table + 4 * <usize>load<u8>(from + step)), 4);
  store<u32>(to, load<u32>(table + 4 * <usize>load<u8>(from + 2 * step)), 8);
  store<u32>(to, load<u32>(table + 4 * <usize>load<u8>(from + 3 * step)), 12);
}

/** Makes a pair from rows of bytes. `tables` holds 256 finite floats for each channel. */
export function lookUpFloatPair(
  upper: usize,
  lower: usize,
  width: usize,
  channels: usize,
  alpha: bool,
  tables: usize,
  to: usize,
  span: usize,
): void {
  for (let channel: usize = 0; channel < channels; channel++, tables += 1024) {
    for (let x = channel, at = to + channel * span * 8; x < width * channels; x += 4 * channels, at += 32) {
      lookUpFour(upper + x, channels, tables, at);
      lookUpFour(lower + x, channels, tables, at + 16);
    }
  }
  if (!alpha) return;
  const alphas = to + (channels - 1) * span * 8;
  for (; to < alphas; to += span * 8) {
    for (let x: usize = 0; x < span * 8; x += 16)
      v128.store(to + x, f32x4.mul(v128.load(to + x), v128.load(alphas + x)));
  }
}

// @inline
function addPair(sum: v128, pair: usize, upper: v128, lower: v128): v128 {
  return f32x4.add(sum, f32x4.add(f32x4.mul(v128.load(pair), upper), f32x4.mul(v128.load(pair, 16), lower)));
}

export function sumFloatPairs(
  ring: usize,
  ringBytes: usize,
  pairBytes: usize,
  first: usize,
  count: usize,
  weights: usize,
  samples: usize,
  carry: usize,
  to: usize,
): void {
  const zero = f32x4.splat(0);
  for (let x: usize = 0; x < samples * 4; x += 64) {
    let s0 = carry ? v128.load(carry + x) : zero;
    let s1 = carry ? v128.load(carry + x, 16) : zero;
    let s2 = carry ? v128.load(carry + x, 32) : zero;
    let s3 = carry ? v128.load(carry + x, 48) : zero;
    for (let at = first + x * 2, weight = weights; weight < weights + count * 8; weight += 8) {
      const upper = v128.load32_splat(weight);
      const lower = v128.load32_splat(weight, 4);
      s0 = addPair(s0, at, upper, lower);
      s1 = addPair(s1, at + 32, upper, lower);
      s2 = addPair(s2, at + 64, upper, lower);
      s3 = addPair(s3, at + 96, upper, lower);
      at += pairBytes;
      at = select(at - ringBytes, at, at >= ring + ringBytes);
    }
    v128.store(to + x, s0);
    v128.store(to + x, s1, 16);
    v128.store(to + x, s2, 32);
    v128.store(to + x, s3, 48);
  }
}

export function filterFloatLine(
  line: usize,
  starts: usize,
  weights: usize,
  taps: usize,
  width: usize,
  to: usize,
): void {
  for (const end = to + width * 4; to < end; to += 16, starts += 16) {
    const a = line + <usize>load<u32>(starts) * 4;
    const b = line + <usize>load<u32>(starts, 4) * 4;
    const c = line + <usize>load<u32>(starts, 8) * 4;
    const d = line + <usize>load<u32>(starts, 12) * 4;
    let sumA = f32x4.splat(0);
    let sumB = sumA;
    let sumC = sumA;
    let sumD = sumA;
    for (let tap: usize = 0; tap < taps * 4; tap += 16, weights += 64) {
      sumA = f32x4.add(sumA, f32x4.mul(v128.load(a + tap), v128.load(weights)));
      sumB = f32x4.add(sumB, f32x4.mul(v128.load(b + tap), v128.load(weights, 16)));
      sumC = f32x4.add(sumC, f32x4.mul(v128.load(c + tap), v128.load(weights, 32)));
      sumD = f32x4.add(sumD, f32x4.mul(v128.load(d + tap), v128.load(weights, 48)));
    }
    const ab = f32x4.add(zipLow32(sumA, sumB), zipHigh32(sumA, sumB));
    const cd = f32x4.add(zipLow32(sumC, sumD), zipHigh32(sumC, sumD));
    v128.store(to, f32x4.add(zipLow64(ab, cd), zipHigh64(ab, cd)));
  }
}

export function storeFloatLine(
  line: usize,
  span: usize,
  width: usize,
  channels: i32,
  alpha: bool,
  to: usize,
): void {
  const others = <usize>channels - 1;
  for (const end = line + width * 4; line < end; line += 4, to += <usize>channels * 4) {
    const last = load<f32>(line + others * span * 4);
    let factor: f32 = 1;
    if (alpha) factor = abs(last) > MIN_ALPHA ? 1 / last : 0;
    for (let channel: usize = 0; channel < others; channel++) {
      store<f32>(to + channel * 4, load<f32>(line + channel * span * 4) * factor);
    }
    store<f32>(to + others * 4, last);
  }
}
