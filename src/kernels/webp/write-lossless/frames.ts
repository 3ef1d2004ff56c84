// Compares the frames of an animation. Pixels are RGBA bytes.

/**
 * Copies a row. Invisible pixels become 0, and those within `tolerance` of `shown` in every colour become that, so
 * that they count as unchanged.
 */
export function webpSettleRow(from: usize, width: usize, shown: usize, tolerance: u32, to: usize): void {
  const allowed = i32x4.splat(tolerance * 0x010101);
  const zero = i32x4.splat(0);
  for (let at: usize = 0; at < 4 * width; at += 16) {
    const given = v128.load(from + at);
    const pixels = v128.andnot(given, i32x4.eq(i32x4.shr_u(given, 24), zero));
    const before = v128.load(shown + at);
    const apart = v128.or(i8x16.sub_sat_u(pixels, before), i8x16.sub_sat_u(before, pixels));
    v128.store(to + at, v128.bitselect(before, pixels, i32x4.eq(i8x16.sub_sat_u(apart, allowed), zero)));
  }
}

/**
 * Copies a row with 0 wherever it equals `shown`. Gives the number of the other pixels, or -1 if one of them is not
 * opaque, so that blending cannot draw it.
 */
export function webpCutHoles(from: usize, width: usize, shown: usize, to: usize): i32 {
  let changed = 0;
  let common: u32 = 0xffffffff;
  for (let at: usize = 0; at < 4 * width; at += 4) {
    const pixel = load<u32>(from + at);
    const differs = pixel != load<u32>(shown + at);
    store<u32>(to + at, select(pixel, 0, differs));
    common &= select(pixel, common, differs);
    changed += i32(differs);
  }
  return common >> 24 == 0xff ? changed : -1;
}

/**
 * In a row of square blocks with holes, makes each block that has any pixel whole again. A translucent pixel stays a
 * hole, as blending would draw it twice. Gives the number of pixels in the blocks that stay empty.
 */
export function webpFillBlocks(
  from: usize,
  width: u32,
  rows: u32,
  stride: u32,
  side: u32,
  holed: usize,
): u32 {
  let empty: u32 = 0;
  for (let x: u32 = 0; x < width; x += side) {
    const end = 4 * min(x + side, width);
    let any: u32 = 0;
    for (let row: u32 = 0; row < rows * stride && !any; row += stride) {
      for (let at = row + 4 * x; at < row + end; at += 4) any |= load<u32>(holed + at);
    }
    if (!any) empty += rows * min(side, width - x);
    for (let row: u32 = 0; row < rows * stride && any; row += stride) {
      for (let at = row + 4 * x; at < row + end; at += 4) {
        const pixel = load<u32>(from + at);
        store<u32>(holed + at, select(pixel, 0, pixel >> 24 == 0xff));
      }
    }
  }
  return empty;
}

/** The number of pixels in a row, after the first, that equal neither the one to the left nor the one in `above`. */
export function webpCountFresh(from: usize, width: usize, above: usize): u32 {
  let fresh: u32 = 0;
  for (let at: usize = 4; at < 4 * width; at += 4) {
    const pixel = load<u32>(from + at);
    fresh += u32(pixel != load<u32>(from + at - 4)) & u32(pixel != load<u32>(above + at));
  }
  return fresh;
}
