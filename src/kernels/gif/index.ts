// Composing and comparing GIF frames. Pixels are RGBA bytes, either opaque or all 0.

/**
 * Draws indices through a palette of 256 pixels, skipping the transparent ones. An entry that is neither
 * opaque nor 0 stands for a colour that the file lacks: gives false if one is met.
 */
export function drawIndices(from: usize, width: usize, palette: usize, to: usize): bool {
  let lacking: u32 = 0;
  for (const end = from + width; from < end; from++, to += 4) {
    const pixel = load<i32>(palette + <usize>load<u8>(from) * 4);
    store<i32>(to, select(pixel, load<i32>(to), pixel < 0));
    lacking |= pixel & ~(pixel >> 31);
  }
  return !lacking;
}

/** Writes one byte past the row. */
export function dropAlphaBytes(from: usize, width: usize, to: usize): void {
  for (const end = from + width * 4; from < end; from += 4, to += 3) store<u32>(to, load<u32>(from));
}

/** Copies pixels, making those under half coverage 0 and the others opaque. */
export function snapAlpha(from: usize, width: usize, to: usize): void {
  const opaque = i32x4.splat(0xff000000);
  for (const end = from + width * 4; from < end; from += 16, to += 16) {
    const pixels = v128.load(from);
    v128.store(to, v128.and(v128.or(pixels, opaque), i32x4.shr_s(pixels, 31)));
  }
}

// @inline
function differs(before: usize, after: usize, x: i32, vanishing: bool): bool {
  const pixel = load<u32>(after + x * 4);
  return pixel != load<u32>(before + x * 4) && !(vanishing && pixel != 0);
}

/** For the four pixels from `x`. */
// @inline
function areEqual(before: usize, after: usize, x: i32): bool {
  return !v128.any_true(v128.xor(v128.load(before + x * 4), v128.load(after + x * 4)));
}

/**
 * Grows `box` (left, top, right, bottom, the last two exclusive) over the pixels that differ between two
 * frames, or with `vanishing` over those that turn transparent. Gives whether there are any.
 */
export function growOverChanges(
  before: usize,
  after: usize,
  stride: usize,
  width: i32,
  height: i32,
  vanishing: bool,
  box: usize,
): bool {
  let found = false;
  for (let y = 0; y < height; y++, before += stride, after += stride) {
    let left = 0;
    while (left + 4 <= width && areEqual(before, after, left)) left += 4;
    while (left < width && !differs(before, after, left, vanishing)) left++;
    if (left == width) continue;
    let right = width;
    while (right - 4 > left && areEqual(before, after, right - 4)) right -= 4;
    while (!differs(before, after, right - 1, vanishing)) right--;
    store<i32>(box, min(load<i32>(box), left));
    store<i32>(box, min(load<i32>(box, 4), y), 4);
    store<i32>(box, max(load<i32>(box, 8), right), 8);
    store<i32>(box, max(load<i32>(box, 12), y + 1), 12);
    found = true;
  }
  return found;
}

/** Turns `before` into `after` with holes wherever the two agree. */
export function keepChanges(before: usize, after: usize, bytes: usize): void {
  for (const end = before + bytes; before < end; before += 16, after += 16) {
    const pixels = v128.load(after);
    v128.store(before, v128.andnot(pixels, i32x4.eq(pixels, v128.load(before))));
  }
}
