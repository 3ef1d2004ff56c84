// Filters on lines: rows of interleaved floats with premultiplied alpha. `count` is in samples.
import { alphaLanes, alphaSpread, divideByAlpha, ROUNDER } from '../simd/float-pixel';
import { zipHigh16, zipHigh8, zipLow16, zipLow8 } from '../simd/lanes';

// @inline
function storeScaled(to: usize, levels: v128, scale: v128): void {
  v128.store(to, f32x4.mul(f32x4.convert_i32x4_s(levels), scale));
}

/** Bytes to floats. It multiplies where `bytesToFloats` divides, so the last bit may differ. */
export function widenLine(from: usize, count: usize, to: usize): void {
  const scale = f32x4.splat(1.0 / 255);
  const zero = i32x4.splat(0);
  for (const end = from + count; from < end; from += 16, to += 64) {
    const levels = v128.load(from);
    const low = zipLow8(levels, zero);
    const high = zipHigh8(levels, zero);
    storeScaled(to, zipLow16(low, zero), scale);
    storeScaled(to + 16, zipHigh16(low, zero), scale);
    storeScaled(to + 32, zipLow16(high, zero), scale);
    storeScaled(to + 48, zipHigh16(high, zero), scale);
  }
}

// @inline
function loadLevels(from: usize, full: v128, rounder: v128): v128 {
  return i32x4.sub(f32x4.add(f32x4.mul(v128.load(from), full), rounder), rounder);
}

/** Floats to bytes, for lines that were widened from bytes: unlike `floatsToBytes`, it needs them finite and small. */
export function narrowLine(from: usize, count: usize, to: usize): void {
  const full = f32x4.splat(255);
  const rounder = f32x4.splat(ROUNDER);
  for (const end = to + count; to < end; from += 64, to += 16) {
    const low = i16x8.narrow_i32x4_s(loadLevels(from, full, rounder), loadLevels(from + 16, full, rounder));
    const high = i16x8.narrow_i32x4_s(
      loadLevels(from + 32, full, rounder),
      loadLevels(from + 48, full, rounder),
    );
    v128.store(to, i8x16.narrow_i16x8_u(low, high));
  }
}

/** Multiplies colour by alpha, for 2 or 4 channels. */
export function premultiplyLine(from: usize, count: usize, channels: usize, to: usize): void {
  const spread = alphaSpread(channels);
  const alpha = alphaLanes(channels);
  for (const end = to + count * 4; to < end; from += 16, to += 16) {
    const pixels = v128.load(from);
    v128.store(to, v128.bitselect(pixels, f32x4.mul(pixels, i8x16.swizzle(pixels, spread)), alpha));
  }
}

export function unpremultiplyLine(from: usize, count: usize, channels: usize, to: usize): void {
  const spread = alphaSpread(channels);
  const alpha = alphaLanes(channels);
  for (const end = to + count * 4; to < end; from += 16, to += 16) {
    const pixels = v128.load(from);
    v128.store(to, v128.bitselect(pixels, divideByAlpha(pixels, i8x16.swizzle(pixels, spread)), alpha));
  }
}

const TAP_BYTES = 12;

// @inline
function addTap(sum: v128, one: v128, other: v128, weight: v128): v128 {
  return f32x4.add(sum, f32x4.mul(f32x4.add(one, other), weight));
}

/**
 * A symmetric filter. Each of the `taps` is the addresses of two lines and the float that weighs both.
 * Rows as the lines filter down; one row, shifted by whole pixels, filters across.
 */
export function convolveLines(taps: usize, tapCount: usize, count: usize, to: usize): void {
  const end = taps + tapCount * TAP_BYTES;
  for (let x: usize = 0; x < count * 4; x += 64) {
    let s0 = f32x4.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let tap = taps; tap < end; tap += TAP_BYTES) {
      const one = load<usize>(tap) + x;
      const other = load<usize>(tap, 4) + x;
      const weight = v128.load32_splat(tap, 8);
      s0 = addTap(s0, v128.load(one), v128.load(other), weight);
      s1 = addTap(s1, v128.load(one, 16), v128.load(other, 16), weight);
      s2 = addTap(s2, v128.load(one, 32), v128.load(other, 32), weight);
      s3 = addTap(s3, v128.load(one, 48), v128.load(other, 48), weight);
    }
    v128.store(to + x, s0);
    v128.store(to + x, s1, 16);
    v128.store(to + x, s2, 32);
    v128.store(to + x, s3, 48);
  }
}

// @inline
function addWeighed(to: usize, value: v128, weight: v128): void {
  v128.store(to, f32x4.add(v128.load(to), f32x4.mul(value, weight)));
}

// @inline
function weighThree(a: v128, b: v128, c: v128, byA: v128, byB: v128, byC: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(a, byA), f32x4.mul(b, byB)), f32x4.mul(c, byC));
}

// The next four move between a line and a coarse one that has a node for each cell of `factor` pixels.
// A pixel is tied to the node of its cell and the nodes on either side: `weights` holds those three floats,
// and `phases` holds such a triple for each place in a cell.
const PHASE_BYTES = 12;

/** Adds a line to three lines of nodes. */
export function shrinkDown(
  from: usize,
  count: usize,
  weights: usize,
  before: usize,
  own: usize,
  after: usize,
): void {
  const toBefore = v128.load32_splat(weights);
  const toOwn = v128.load32_splat(weights, 4);
  const toAfter = v128.load32_splat(weights, 8);
  for (let x: usize = 0; x < count * 4; x += 16) {
    const value = v128.load(from + x);
    addWeighed(before + x, value, toBefore);
    addWeighed(own + x, value, toOwn);
    addWeighed(after + x, value, toAfter);
  }
}

/** Makes a line from three lines of nodes. */
export function growDown(
  before: usize,
  own: usize,
  after: usize,
  weights: usize,
  count: usize,
  to: usize,
): void {
  const byBefore = v128.load32_splat(weights);
  const byOwn = v128.load32_splat(weights, 4);
  const byAfter = v128.load32_splat(weights, 8);
  for (let x: usize = 0; x < count * 4; x += 16) {
    v128.store(
      to + x,
      weighThree(v128.load(before + x), v128.load(own + x), v128.load(after + x), byBefore, byOwn, byAfter),
    );
  }
}

/** With one channel, a vector holds the sums of the three nodes, and not a pixel's channels. */
function shrinkPlaneAcross(
  from: usize,
  cells: usize,
  phases: usize,
  end: usize,
  scale: f32,
  to: usize,
): void {
  const zero = f32x4.splat(0);
  let waiting = zero;
  for (let cell: usize = 0; cell < cells; cell++) {
    let sums = zero;
    for (let phase = phases; phase < end; phase += PHASE_BYTES, from += 4)
      sums = f32x4.add(sums, f32x4.mul(v128.load32_splat(from), v128.load(phase)));
    sums = f32x4.add(sums, waiting);
    if (cell >= 2) store<f32>(to + (cell - 2) * 4, f32x4.extract_lane(sums, 0) * scale);
    waiting = f32x4.shuffle(f32x4.replace_lane(sums, 3, 0), zero, 1, 2, 3, 4);
  }
}

/** Writes the nodes of all `cells` but the first and the last, times `scale`. */
export function shrinkAcross(
  from: usize,
  cells: usize,
  channels: usize,
  phases: usize,
  factor: usize,
  scale: f32,
  to: usize,
): void {
  const end = phases + factor * PHASE_BYTES;
  if (channels == 1) return shrinkPlaneAcross(from, cells, phases, end, scale, to);
  const scales = f32x4.splat(scale);
  let before = f32x4.splat(0);
  let own = before;
  for (let cell: usize = 0; cell < cells; cell++) {
    let after = f32x4.splat(0);
    for (let phase = phases; phase < end; phase += PHASE_BYTES, from += channels * 4) {
      const pixel = v128.load(from);
      before = f32x4.add(before, f32x4.mul(pixel, v128.load32_splat(phase)));
      own = f32x4.add(own, f32x4.mul(pixel, v128.load32_splat(phase, 4)));
      after = f32x4.add(after, f32x4.mul(pixel, v128.load32_splat(phase, 8)));
    }
    if (cell >= 2) v128.store(to + (cell - 2) * channels * 4, f32x4.mul(before, scales));
    before = own;
    own = after;
  }
}

// @inline
function fourPhases(first: usize): v128 {
  return f32x4(
    load<f32>(first),
    load<f32>(first, PHASE_BYTES),
    load<f32>(first, 2 * PHASE_BYTES),
    load<f32>(first, 3 * PHASE_BYTES),
  );
}

/** With one channel, a vector holds four places of a cell. The last come first, since they may run into the next cell. */
function growPlaneAcross(from: usize, cells: usize, phases: usize, factor: usize, to: usize): void {
  for (let place = (<isize>(factor - 1)) & ~3; place >= 0; place -= 4) {
    const first = phases + place * PHASE_BYTES;
    const byBefore = fourPhases(first);
    const byOwn = fourPhases(first + 4);
    const byAfter = fourPhases(first + 8);
    for (let node = from, at = to + 4 * place; node < from + 4 * cells; node += 4, at += 4 * factor) {
      const before = v128.load32_splat(node);
      v128.store(
        at,
        weighThree(before, v128.load32_splat(node, 4), v128.load32_splat(node, 8), byBefore, byOwn, byAfter),
      );
    }
  }
}

/** Writes the pixels of `cells` cells. `from` is the node before the first of them. */
export function growAcross(
  from: usize,
  cells: usize,
  channels: usize,
  phases: usize,
  factor: usize,
  to: usize,
): void {
  if (channels == 1) return growPlaneAcross(from, cells, phases, factor, to);
  const step = channels * 4;
  const end = phases + factor * PHASE_BYTES;
  for (const last = from + cells * step; from < last; from += step) {
    const before = v128.load(from);
    const own = v128.load(from + step);
    const after = v128.load(from + 2 * step);
    for (let phase = phases; phase < end; phase += PHASE_BYTES, to += step) {
      const byBefore = v128.load32_splat(phase);
      v128.store(
        to,
        weighThree(before, own, after, byBefore, v128.load32_splat(phase, 4), v128.load32_splat(phase, 8)),
      );
    }
  }
}

/** Moves colour away from its blurred value by `amount` times their difference. Both have straight alpha. */
export function unsharpLine(
  sharp: usize,
  blurred: usize,
  count: usize,
  channels: usize,
  amount: f32,
  to: usize,
): void {
  const amounts = v128.andnot(f32x4.splat(amount), alphaLanes(channels));
  for (let x: usize = 0; x < count * 4; x += 16) {
    const value = v128.load(sharp + x);
    v128.store(to + x, f32x4.add(value, f32x4.mul(f32x4.sub(value, v128.load(blurred + x)), amounts)));
  }
}

export function addLine(from: usize, count: usize, to: usize): void {
  for (let x: usize = 0; x < count * 4; x += 16)
    v128.store(to + x, f32x4.add(v128.load(to + x), v128.load(from + x)));
}

/** Fills each run of `size` pixels with its mean, given a line that is the sum of `rows` rows. */
export function averageBlocks(
  from: usize,
  width: usize,
  channels: usize,
  size: usize,
  rows: f32,
  to: usize,
): void {
  const step = channels * 4;
  for (let left: usize = 0; left < width; left += size) {
    const pixels = min(size, width - left);
    let sum = f32x4.splat(0);
    for (let x: usize = 0; x < pixels; x++, from += step) sum = f32x4.add(sum, v128.load(from));
    const mean = f32x4.div(sum, f32x4.splat(<f32>pixels * rows));
    for (let x: usize = 0; x < pixels; x++, to += step) v128.store(to, mean);
  }
}
