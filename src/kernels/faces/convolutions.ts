const FLOAT = 4;
const VECTOR = 16;

/** `netPointwise` makes this many channels of this many pixels at a time, which just fills the registers. */
const BLOCK_CHANNELS: usize = 8;
const BLOCK_PIXELS: usize = 4;

// @inline
function multiplyAdd(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

// @inline
function storeBlock(to: usize, low: v128, high: v128, floor: v128): void {
  v128.store(to, f32x4.pmax(low, floor));
  v128.store(to, f32x4.pmax(high, floor), VECTOR);
}

/**
 * A 1x1 convolution to at least 8 channels. For each block of channels, `weights` holds their biases and then
 * their weights for each input; the last block ends at the last channel. It overruns by up to three pixels.
 */
export function netPointwise(
  from: usize,
  pixels: usize,
  inputs: usize,
  weights: usize,
  outputs: usize,
  floor: f32,
  to: usize,
): void {
  const fromStep = inputs * FLOAT;
  const toStep = outputs * FLOAT;
  const lastBlock = toStep - BLOCK_CHANNELS * FLOAT;
  for (
    const end = to + pixels * toStep;
    to < end;
    from += BLOCK_PIXELS * fromStep, to += BLOCK_PIXELS * toStep
  ) {
    let weight = weights;
    for (let block: usize = 0; block < toStep; block += BLOCK_CHANNELS * FLOAT) {
      let low0 = v128.load(weight);
      let high0 = v128.load(weight, VECTOR);
      let low1 = low0;
      let high1 = high0;
      let low2 = low0;
      let high2 = high0;
      let low3 = low0;
      let high3 = high0;
      weight += 2 * VECTOR;
      let input = from;
      const last = from + fromStep;
      do {
        const low = v128.load(weight);
        const high = v128.load(weight, VECTOR);
        let value = v128.load32_splat(input);
        low0 = multiplyAdd(low0, value, low);
        high0 = multiplyAdd(high0, value, high);
        value = v128.load32_splat(input + fromStep);
        low1 = multiplyAdd(low1, value, low);
        high1 = multiplyAdd(high1, value, high);
        value = v128.load32_splat(input + 2 * fromStep);
        low2 = multiplyAdd(low2, value, low);
        high2 = multiplyAdd(high2, value, high);
        value = v128.load32_splat(input + 3 * fromStep);
        low3 = multiplyAdd(low3, value, low);
        high3 = multiplyAdd(high3, value, high);
        weight += 2 * VECTOR;
        input += FLOAT;
      } while (input < last);
      const at = to + min(block, lastBlock);
      const floors = f32x4.splat(floor);
      storeBlock(at, low0, high0, floors);
      storeBlock(at + toStep, low1, high1, floors);
      storeBlock(at + 2 * toStep, low2, high2, floors);
      storeBlock(at + 3 * toStep, low3, high3, floors);
    }
  }
}

/** For each four channels: the bias, then the nine weights column by column. */
const DEPTHWISE_BYTES = 10 * VECTOR;
const COLUMN_BYTES = 3 * VECTOR;

// @inline
function addColumn(sum: v128, a: v128, b: v128, c: v128, weights: usize, column: usize): v128 {
  const at = weights + VECTOR + column * COLUMN_BYTES;
  const part = multiplyAdd(f32x4.mul(a, v128.load(at)), b, v128.load(at, VECTOR));
  return f32x4.add(sum, multiplyAdd(part, c, v128.load(at, 2 * VECTOR)));
}

/** Each column of input is read once, and added to the three outputs that it reaches. */
// @inline
function filterAcross(
  top: usize,
  middle: usize,
  bottom: usize,
  length: usize,
  step: usize,
  weights: usize,
  to: usize,
): void {
  const bias = v128.load(weights);
  let a = v128.load(top);
  let b = v128.load(middle);
  let c = v128.load(bottom);
  let own = addColumn(bias, a, b, c, weights, 1);
  let next = addColumn(bias, a, b, c, weights, 0);
  for (let x = step; x < length; x += step, to += step) {
    a = v128.load(top + x);
    b = v128.load(middle + x);
    c = v128.load(bottom + x);
    v128.store(to, addColumn(own, a, b, c, weights, 2));
    own = addColumn(next, a, b, c, weights, 1);
    next = addColumn(bias, a, b, c, weights, 0);
  }
  v128.store(to, own);
}

// @inline
function halveAcross(
  top: usize,
  middle: usize,
  bottom: usize,
  length: usize,
  step: usize,
  weights: usize,
  to: usize,
): void {
  for (let x: usize = 0; x < length; to += step) {
    let sum = v128.load(weights);
    sum = addColumn(sum, v128.load(top + x), v128.load(middle + x), v128.load(bottom + x), weights, 0);
    x += step;
    sum = addColumn(sum, v128.load(top + x), v128.load(middle + x), v128.load(bottom + x), weights, 1);
    x += step;
    if (x < length)
      sum = addColumn(sum, v128.load(top + x), v128.load(middle + x), v128.load(bottom + x), weights, 2);
    v128.store(to, sum);
  }
}

/**
 * A 3x3 convolution of each channel by itself, with a row of `zeros` for what lies outside. At a stride of 2
 * the sides must be even, and only the right and the bottom are padded.
 */
export function netDepthwise(
  from: usize,
  width: usize,
  height: usize,
  channels: usize,
  stride: usize,
  weights: usize,
  zeros: usize,
  to: usize,
): void {
  const step = channels * FLOAT;
  const length = width * step;
  for (let y = stride - 1; y < height; y += stride, to += length / stride) {
    const middle = from + y * length;
    const top = y > 0 ? middle - length : zeros;
    const bottom = y + 1 < height ? middle + length : zeros;
    for (let at: usize = 0, own = weights; at < step; at += VECTOR, own += DEPTHWISE_BYTES) {
      if (stride == 1) filterAcross(top + at, middle + at, bottom + at, length, step, own, to + at);
      else halveAcross(top + at, middle + at, bottom + at, length, step, own, to + at);
    }
  }
}

/**
 * Turns the first layer, 3x3 at a stride of 2, into a pointwise one: from pixels of red, green, blue and a
 * spare float in 0..1, it writes the 27 samples of each patch in -1..1, with 0 beyond the right and the bottom.
 */
export function netPatches(from: usize, width: usize, height: usize, to: usize): void {
  const one = f32x4.splat(1);
  for (let top: usize = 0; top < height; top += 2) {
    for (let left: usize = 0; left < width; left += 2) {
      for (let y = top; y < top + 3; y++) {
        for (let x = left; x < left + 3; x++, to += 3 * FLOAT) {
          const pixel =
            x < width && y < height ? v128.load(from + (y * width + x) * VECTOR) : f32x4.splat(0.5);
          v128.store(to, f32x4.sub(f32x4.add(pixel, pixel), one));
        }
      }
    }
  }
}
