// From rows of pixels to the planes of frames.

/** Parts a row of pixels that end in alpha. Gives whether all are opaque. */
export function av1SplitAlpha(from: usize, channels: usize, width: usize, colour: usize, alpha: usize): bool {
  let all = 0xff;
  for (const end = alpha + width; alpha < end; alpha++, from += channels, colour += channels - 1) {
    const value = load<u8>(from + channels - 1);
    store<u32>(colour, load<u32>(from));
    store<u8>(alpha, value);
    all &= value;
  }
  return all == 0xff;
}

/** Parts a row of RGB into the planes of a frame without a colour matrix. */
export function av1SplitGbr(from: usize, width: usize, green: usize, blue: usize, red: usize): void {
  for (let x: usize = 0; x < width; x++, from += 3) {
    store<u8>(red + x, load<u8>(from));
    store<u8>(green + x, load<u8>(from, 1));
    store<u8>(blue + x, load<u8>(from, 2));
  }
}
