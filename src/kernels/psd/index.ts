// Rows of Photoshop's merged picture.

const NO_OPERATION = -128;

/** Undoes PackBits on `length` bytes. False if they give fewer than `count`; any more are left out. */
export function psdUnpackRow(from: usize, length: usize, to: usize, count: usize): bool {
  const last = from + length;
  const end = to + count;
  while (to < end && from < last) {
    const code = <i32>load<i8>(from++);
    if (code == NO_OPERATION) continue;
    const run = min<usize>(abs(code) + 1, end - to);
    const taken: usize = code < 0 ? 1 : run;
    if (from + taken > last) return false;
    if (code < 0) memory.fill(to, load<u8>(from), run);
    else memory.copy(to, from, run);
    from += taken;
    to += run;
  }
  return to == end;
}

/**
 * Recovers colours that were blended with white by their alpha, which comes last in a pixel of bytes or of
 * floats. `white` holds a float for each colour channel, on the scale 0 to 1.
 */
export function psdRemoveMatte(row: usize, width: usize, channels: usize, floats: bool, white: usize): void {
  const size: usize = floats ? 4 : 1;
  for (const end = row + width * channels * size; row < end; row += channels * size) {
    const last = row + (channels - 1) * size;
    const alpha: f32 = floats ? load<f32>(last) : <f32>load<u8>(last) / 255;
    if (alpha <= 0 || alpha >= 1) continue;
    for (let at = row, matte = white; at < last; at += size, matte += 4) {
      const blended: f32 = floats ? load<f32>(at) : <f32>load<u8>(at) / 255;
      const colour = min<f32>(max<f32>((blended - (1 - alpha) * load<f32>(matte)) / alpha, 0), 1);
      if (floats) store<f32>(at, colour);
      else store<u8>(at, <i32>(colour * 255 + 0.5));
    }
  }
}
