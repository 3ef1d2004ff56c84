// Between PNG's stored samples and ours. Samples of under 8 bits fill each byte from its top; 16 bits are big-endian.

/** Looks each sample of 1 to 8 bits up in a table of four-byte entries, and keeps `channels` bytes of each. */
export function expandIndices(
  from: usize,
  width: usize,
  bits: u32,
  table: usize,
  channels: usize,
  to: usize,
): void {
  const end = to + width * channels;
  if (bits == 8) {
    for (; to < end; to += channels) store<u32>(to, load<u32>(table + 4 * <usize>load<u8>(from++)));
    return;
  }
  const mask: u32 = (1 << bits) - 1;
  while (to < end) {
    const byte = <u32>load<u8>(from++);
    for (let shift = 8 - <i32>bits; shift >= 0; shift -= bits, to += channels) {
      store<u32>(to, load<u32>(table + 4 * ((byte >>> shift) & mask)));
    }
  }
}

/** Appends an alpha sample to each pixel of up to 6 bytes: full, or 0 where it equals the 8 bytes at `key`. */
export function appendKeyedAlpha(
  from: usize,
  width: usize,
  pixelBytes: usize,
  sampleBytes: usize,
  key: usize,
  to: usize,
): void {
  const alpha: u64 = u64.MAX_VALUE << (8 * <u64>pixelBytes);
  const transparent = load<u64>(key);
  for (
    const end = from + width * pixelBytes;
    from < end;
    from += pixelBytes, to += pixelBytes + sampleBytes
  ) {
    const pixel = load<u64>(from) & ~alpha;
    store<u64>(to, select(pixel, pixel | alpha, pixel == transparent));
  }
}

// @inline
function swapBytes(shorts: v128): v128 {
  return v128.or(i16x8.shl(shorts, 8), i16x8.shr_u(shorts, 8));
}

export function wideSamplesToFloats(from: usize, count: usize, to: usize): void {
  const full = f32x4.splat(65_535);
  for (const end = from + 2 * count; from < end; from += 8, to += 16) {
    const levels = i32x4.extend_low_i16x8_u(swapBytes(v128.load64_zero(from)));
    v128.store(to, f32x4.div(f32x4.convert_i32x4_s(levels), full));
  }
}

export function floatsToWideSamples(from: usize, count: usize, to: usize): void {
  const full = f32x4.splat(65_535);
  const half = f32x4.splat(0.5);
  for (const end = to + 2 * count; to < end; to += 8, from += 16) {
    const levels = i32x4.trunc_sat_f32x4_s(f32x4.add(f32x4.mul(v128.load(from), full), half));
    v128.store64_lane(to, swapBytes(i16x8.narrow_i32x4_u(levels, levels)), 0);
  }
}

/** Packs bytes into samples of 1, 2 or 4 bits, scaled so that 255 would become `top`. May work in place. */
export function packSamples(from: usize, count: usize, bits: u32, top: u32, to: usize): void {
  const end = from + count;
  while (from < end) {
    let byte: u32 = 0;
    for (let shift = 8 - <i32>bits; shift >= 0 && from < end; shift -= bits) {
      byte |= ((<u32>load<u8>(from++) * top + 127) / 255) << shift;
    }
    store<u8>(to++, byte);
  }
}

/** Copies `count` pixels of up to 16 bytes to every `toStep`th byte, and touches nothing between them. */
export function spreadPixels(from: usize, count: usize, pixelBytes: usize, to: usize, toStep: usize): void {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const inPixel = i8x16.lt_s(lanes, i8x16.splat(<i8>pixelBytes));
  for (const end = from + count * pixelBytes; from < end; from += pixelBytes, to += toStep) {
    if (pixelBytes == 1) store<u8>(to, load<u8>(from));
    else if (pixelBytes == 4) store<u32>(to, load<u32>(from));
    else if (pixelBytes > 4) v128.store(to, v128.bitselect(v128.load(from), v128.load(to), inPixel));
    else {
      store<u16>(to, load<u16>(from));
      store<u8>(to + pixelBytes - 1, load<u8>(from + pixelBytes - 1));
    }
  }
}
