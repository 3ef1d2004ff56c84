// The filters of an ALPH chunk.

const HORIZONTAL = 1;
const VERTICAL = 2;

/** Undoes `filter`, from 1 to 3, in place. `upper` is the result for the row before, or 0 for the first. */
export function webpUnfilterAlpha(filter: u32, row: usize, upper: usize, width: usize): void {
  let left: i32 = upper ? load<u8>(upper) : 0;
  if (filter == HORIZONTAL || !upper) {
    for (let x: usize = 0; x < width; x++) {
      left += load<u8>(row + x);
      store<u8>(row + x, left);
    }
  } else if (filter == VERTICAL) {
    for (let x: usize = 0; x < width; x += 16)
      v128.store(row + x, i8x16.add(v128.load(row + x), v128.load(upper + x)));
  } else {
    let corner = left;
    for (let x: usize = 0; x < width; x++) {
      const above: i32 = load<u8>(upper + x);
      let predicted = left + (above - corner);
      if (<u32>predicted > 255) predicted = predicted < 0 ? 0 : 255;
      left = (predicted + load<u8>(row + x)) & 255;
      store<u8>(row + x, left);
      corner = above;
    }
  }
}
