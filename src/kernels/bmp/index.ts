/**
 * Turns little-endian pixels of 2 or 4 bytes into a byte for each channel. `masks` holds the 32-bit mask of
 * each channel, whose bits are adjacent.
 */
export function unpackBitFields(
  from: usize,
  width: usize,
  pixelBytes: usize,
  masks: usize,
  channels: usize,
  to: usize,
): void {
  for (let channel: usize = 0; channel < channels; channel++) {
    const mask = load<u32>(masks + 4 * channel);
    const scale: f64 = mask ? 255 / <f64>mask : 0;
    for (let x: usize = 0; x < width; x++) {
      store<u8>(
        to + x * channels + channel,
        <i32>(<f64>(load<u32>(from + x * pixelBytes) & mask) * scale + 0.5),
      );
    }
  }
}
