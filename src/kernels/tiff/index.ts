// Rows of TIFF samples. `count` is in samples, and `step` is the number of samples in a pixel.

/** Turns big-endian samples of `size` bytes into little-endian ones. */
export function swapSampleBytes(row: usize, count: usize, size: usize): void {
  for (const end = row + count * size; row < end; row += size) {
    for (let low = row, high = row + size - 1; low < high; low++, high--) {
      const byte = load<u8>(low);
      store<u8>(low, load<u8>(high));
      store<u8>(high, byte);
    }
  }
}

// @inline
function accumulate<T>(row: usize, count: usize, step: usize): void {
  for (let channel: usize = 0; channel < step; channel++) {
    let sum: u32 = 0;
    for (let at = channel; at < count; at += step) {
      sum += <u32>load<T>(row + at * sizeof<T>());
      store<T>(row + at * sizeof<T>(), sum);
    }
  }
}

/** Undoes horizontal differencing on samples of 1, 2 or 4 bytes. */
export function undoDifferences(row: usize, count: usize, step: usize, size: usize): void {
  if (size == 1) accumulate<u8>(row, count, step);
  else if (size == 2) accumulate<u16>(row, count, step);
  else accumulate<u32>(row, count, step);
}

/** Horizontal differencing on samples of 1 or 2 bytes. */
export function takeDifferences(from: usize, count: usize, step: usize, size: usize, to: usize): void {
  const pixel = step * size;
  memory.copy(to, from, pixel);
  for (let at = pixel; at < count * size; at += 16) {
    const samples = v128.load(from + at);
    const left = v128.load(from + at - pixel);
    v128.store(to + at, size == 1 ? i8x16.sub(samples, left) : i16x8.sub(samples, left));
  }
}

/** The floating-point predictor stores the highest byte of every sample, then the next, and so on. */
export function joinBytePlanes(from: usize, count: usize, size: usize, to: usize): void {
  for (let plane: usize = 0; plane < size; plane++) {
    for (let at: usize = 0; at < count; at++) store<u8>(to + at * size + size - 1 - plane, load<u8>(from++));
  }
}

/** Sample `index` of a row that packs up to 16 `bits` a sample from the high bit down. */
// @inline
function packedSample(row: usize, index: usize, bits: u32): u32 {
  const bit = <u64>index * bits;
  const at = row + <usize>(bit >> 3);
  const window = ((<u32>load<u8>(at)) << 16) | ((<u32>load<u8>(at, 1)) << 8) | load<u8>(at, 2);
  return (window >> (24 - bits - ((<u32>bit) & 7))) & ((1 << bits) - 1);
}

/** Takes sample `first` of each pixel, of up to 8 bits, through a table into every `channels`th byte. */
export function unpackChannelBytes(
  row: usize,
  first: usize,
  step: usize,
  bits: u32,
  table: usize,
  width: usize,
  channels: usize,
  to: usize,
): void {
  for (let at = first; at < width * step; at += step, to += channels) {
    store<u8>(to, load<u8>(table + (bits == 8 ? <u32>load<u8>(row + at) : packedSample(row, at, bits))));
  }
}

// @inline
function halfToFloat(half: u32): f32 {
  // Moved into a float's fields, the exponent's bias is off by 127 - 15.
  return (
    reinterpret<f32>(((half & 0x8000) << 16) | ((half & 0x7fff) << 13)) * reinterpret<f32>((127 + 112) << 23)
  );
}

/** The same for wider samples, which become `offset + scale * sample` as floats. NaN and infinities count as 0. */
export function unpackChannelFloats(
  row: usize,
  first: usize,
  step: usize,
  bits: u32,
  floating: bool,
  signed: bool,
  scale: f64,
  offset: f64,
  width: usize,
  channels: usize,
  to: usize,
): void {
  const half = <f64>(u64(1) << (bits - 1));
  for (let at = first; at < width * step; at += step, to += channels * 4) {
    let sample: f64;
    if (bits == 16)
      sample = floating ? <f64>halfToFloat(load<u16>(row + at * 2)) : <f64>load<u16>(row + at * 2);
    else if (bits == 32) sample = floating ? <f64>load<f32>(row + at * 4) : <f64>load<u32>(row + at * 4);
    else if (bits == 64) sample = load<f64>(row + at * 8);
    else sample = <f64>packedSample(row, at, bits);
    if (signed && sample >= half) sample -= 2 * half;
    store<f32>(to, <f32>(offset + (sample - sample == 0 ? scale * sample : 0)));
  }
}

export function unassociateBytes(row: usize, width: usize, channels: usize): void {
  for (const end = row + width * channels; row < end; row += channels) {
    const alpha = <u32>load<u8>(row + channels - 1);
    if (alpha == 0 || alpha == 255) continue;
    for (let at = row; at < row + channels - 1; at++) {
      store<u8>(at, min((<u32>load<u8>(at) * 255 + (alpha >> 1)) / alpha, 255));
    }
  }
}

export function unassociateFloats(row: usize, width: usize, channels: usize): void {
  for (const end = row + width * channels * 4; row < end; row += channels * 4) {
    const last = row + (channels - 1) * 4;
    const alpha = load<f32>(last);
    if (alpha <= 0) continue;
    for (let at = row; at < last; at += 4) store<f32>(at, load<f32>(at) / alpha);
  }
}

/**
 * One full-size row of a subsampled plane, interpolated between sample centres. `share` is that of the
 * `lower` row, and each of the plane's `samples` covers `step` pixels.
 */
export function stretchPlaneRow(
  upper: usize,
  lower: usize,
  share: f32,
  samples: i32,
  step: f32,
  width: i32,
  to: usize,
): void {
  for (let x = 0; x < width; x++) {
    const place = max<f32>((<f32>x + 0.5) / step - 0.5, 0);
    const left = min(<i32>place, samples - 1);
    const right = min(left + 1, samples - 1);
    const across = place - <f32>left;
    const above = <f32>load<u8>(upper + left) * (1 - across) + <f32>load<u8>(upper + right) * across;
    const below = <f32>load<u8>(lower + left) * (1 - across) + <f32>load<u8>(lower + right) * across;
    store<u8>(to + x, <i32>(above + (below - above) * share + 0.5));
  }
}

/** floor(65535 * clamp(v) + 1/2), in little-endian order. */
export function floatsToLittleShorts(from: usize, count: usize, to: usize): void {
  const full = f32x4.splat(65535);
  const half = f32x4.splat(0.5);
  for (const end = to + count * 2; to < end; to += 8, from += 16) {
    const levels = i32x4.trunc_sat_f32x4_s(f32x4.add(f32x4.mul(v128.load(from), full), half));
    v128.store64_lane(to, i16x8.narrow_i32x4_u(levels, levels), 0);
  }
}
