// Changes to single samples and pixels of an interleaved row. `count` is in samples, `width` in pixels.

export function bytesToFloats(from: usize, count: usize, to: usize): void {
  const full = f32x4.splat(255);
  for (const end = from + count; from < end; from += 4, to += 16) {
    const levels = i32x4.extend_low_i16x8_u(v128.load8x8_u(from));
    v128.store(to, f32x4.div(f32x4.convert_i32x4_s(levels), full));
  }
}

/** floor(255 * clamp(v) + 1/2), and 0 for NaN. */
export function floatsToBytes(from: usize, count: usize, to: usize): void {
  const full = f32x4.splat(255);
  const half = f32x4.splat(0.5);
  for (const end = to + count; to < end; to += 4, from += 16) {
    const levels = i32x4.trunc_sat_f32x4_s(f32x4.add(f32x4.mul(v128.load(from), full), half));
    const shorts = i16x8.narrow_i32x4_s(levels, levels);
    v128.store32_lane(to, i8x16.narrow_i16x8_u(shorts, shorts), 0);
  }
}

// @inline
function lookUp<T>(from: usize, width: usize, channels: usize, tables: usize, to: usize): void {
  for (let channel: usize = 0; channel < channels; channel++, tables += 256 * sizeof<T>()) {
    for (let at = channel; at < width * channels; at += channels) {
      store<T>(to + at * sizeof<T>(), load<T>(tables + <usize>load<u8>(from + at) * sizeof<T>()));
    }
  }
}

/** `tables` holds 256 bytes for each channel. */
export function lookUpBytes(from: usize, width: usize, channels: usize, tables: usize, to: usize): void {
  lookUp<u8>(from, width, channels, tables, to);
}

/** `tables` holds 256 floats for each channel. */
export function lookUpFloats(from: usize, width: usize, channels: usize, tables: usize, to: usize): void {
  lookUp<f32>(from, width, channels, tables, to);
}

/**
 * Rearranges the bytes of each pixel: every `fromStep` bytes become `toStep` bytes, picked by the swizzle
 * at `pattern` and ORed with the 16 bytes after it.
 */
export function rearrangeBytes(
  from: usize,
  fromStep: usize,
  pattern: usize,
  to: usize,
  toStep: usize,
  toBytes: usize,
): void {
  const picks = v128.load(pattern);
  const constant = v128.load(pattern, 16);
  for (const end = to + toBytes; to < end; to += toStep, from += fromStep) {
    v128.store(to, v128.or(i8x16.swizzle(v128.load(from), picks), constant));
  }
}

/** Lays pixels with alpha over a colour, given as one float for each colour channel, and drops the alpha. */
export function flattenFloats(from: usize, width: usize, channels: usize, colour: usize, to: usize): void {
  const background = v128.load(colour);
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  for (let x: usize = 0; x < width; x++, from += channels * 4, to += (channels - 1) * 4) {
    const alpha = f32x4.pmin(f32x4.pmax(v128.load32_splat(from + (channels - 1) * 4), zero), one);
    v128.store(
      to,
      f32x4.add(f32x4.mul(v128.load(from), alpha), f32x4.mul(background, f32x4.sub(one, alpha))),
    );
  }
}

/** (a * weight + b * (255 - weight)) / 255, rounded, in 16-bit lanes. */
// @inline
function mix(a: v128, b: v128, weight: v128, full: v128, half: v128): v128 {
  const sum = i16x8.add(i16x8.add(i16x8.mul(a, weight), i16x8.mul(b, i16x8.sub(full, weight))), half);
  return i16x8.shr_u(i16x8.add(sum, i16x8.shr_u(sum, 8)), 8);
}

/**
 * The same for bytes. `pattern` holds three vectors: the background in the layout of the source's pixels,
 * a swizzle that spreads each pixel's alpha over it, and one that drops the alpha.
 */
export function flattenBytes(from: usize, width: usize, channels: usize, pattern: usize, to: usize): void {
  const background = v128.load8x8_u(pattern);
  const spread = v128.load(pattern, 16);
  const drop = v128.load(pattern, 32);
  const full = i16x8.splat(255);
  const half = i16x8.splat(128);
  const toStep: usize = channels == 2 ? 8 : 12;
  for (const end = from + width * channels; from < end; from += 16, to += toStep) {
    const pixels = v128.load(from);
    const alpha = i8x16.swizzle(pixels, spread);
    const low = mix(
      i16x8.extend_low_i8x16_u(pixels),
      background,
      i16x8.extend_low_i8x16_u(alpha),
      full,
      half,
    );
    const high = mix(
      i16x8.extend_high_i8x16_u(pixels),
      background,
      i16x8.extend_high_i8x16_u(alpha),
      full,
      half,
    );
    v128.store(to, i8x16.swizzle(i8x16.narrow_i16x8_u(low, high), drop));
  }
}

/** round(255 * sample / alpha) for the channel at `shift` of four pixels, in its place. */
// @inline
function straightChannel(pixels: v128, shift: i32, alpha: v128, low: v128): v128 {
  const full = f32x4.convert_i32x4_s(low);
  const sample = f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(pixels, shift), low));
  const level = f32x4.add(f32x4.div(f32x4.mul(sample, full), alpha), f32x4.splat(0.5));
  return i32x4.shl(i32x4.trunc_sat_f32x4_s(f32x4.pmin(level, full)), shift);
}

/** Divides the colour of RGBA bytes by their alpha, in place. */
export function unpremultiplyRows(row: usize, stride: usize, width: usize, rows: usize): void {
  const low = i32x4.splat(255);
  const zero = i32x4.splat(0);
  for (; rows > 0; rows--, row += stride) {
    for (let at = row; at < row + 4 * width; at += 16) {
      const pixels = v128.load(at);
      const levels = i32x4.shr_u(pixels, 24);
      const settled = v128.or(i32x4.eq(levels, zero), i32x4.eq(levels, low));
      if (i32x4.all_true(settled)) continue;
      const alpha = f32x4.convert_i32x4_s(levels);
      const front = v128.or(straightChannel(pixels, 0, alpha, low), straightChannel(pixels, 8, alpha, low));
      const back = v128.or(straightChannel(pixels, 16, alpha, low), i32x4.shl(levels, 24));
      v128.store(at, v128.bitselect(pixels, v128.or(front, back), settled));
    }
  }
}
