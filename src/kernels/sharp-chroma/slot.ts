// A slot holds two rows of the picture while their chroma is fitted. It is made of lines of `pitch` bytes, and
// each line has room before and after its samples. src/colour/sharp-chroma.ts allocates the slots.

/** The lines of the upper row. The lower row's line follows each. Luma is corrected in place. */
export const LUMA: usize = 0;
export const FULL_CB: usize = 2;
export const FULL_CR: usize = 4;
/** The halved chroma, with its first and last samples repeated. */
export const HALF_CB: usize = 6;
export const HALF_CR: usize = 7;
/** 16 bits for each 16 columns, which are 0 if nothing can be seen there. The colours of such columns mean nothing. */
export const VISIBLE: usize = 8;
/** From this line on: a record for each group that is fitted, and then one whose column is `NO_COLUMN`. */
export const RECORDS: usize = 9;

/** A group is four cells side by side, and a cell is the 2x2 pixels that share a sample of chroma. */
export const GROUP_COLUMNS: usize = 8;

/** A record begins with the lightness that each pixel should have, laid out as a plane in group.ts. */
export const COLUMN: usize = 64;
export const RECORD_BYTES: usize = 72;
export const NO_COLUMN = -1;

// @inline
function repeatEnds(line: usize, count: usize): void {
  store<u8>(line - 1, load<u8>(line));
  v128.store(line + count, v128.load8_splat(line + count - 1));
}

// @inline
function copyLine(from: usize, width: usize, line: usize): void {
  for (let x: usize = 0; x < width; x += 16) v128.store(line + x, v128.load(from + x));
  repeatEnds(line, width);
}

/** Copies a row of each plane into a slot. `row` is 0 for the upper one and 1 for the lower. */
// prettier-ignore
export function sharpTakeRow(luma: usize, cb: usize, cr: usize, width: usize, row: usize, slot: usize, pitch: usize): void {
  copyLine(luma, width, slot + (LUMA + row) * pitch);
  copyLine(cb, width, slot + (FULL_CB + row) * pitch);
  copyLine(cr, width, slot + (FULL_CR + row) * pitch);
}

/** Fills a slot's line `VISIBLE` from `visible`. If that address is 0, all can be seen. */
export function sharpTakeVisible(visible: usize, width: usize, slot: usize, pitch: usize): void {
  const line = slot + VISIBLE * pitch;
  const bytes = ((width + 15) >> 4) << 1;
  memory.fill(line - 2, 0xff, bytes + 4);
  if (visible) memory.copy(line, visible, bytes);
}

/** Must follow every change of a slot's halved chroma. */
export function sharpRepeatEnds(slot: usize, pitch: usize, width: usize): void {
  repeatEnds(slot + HALF_CB * pitch, (width + 1) >> 1);
  repeatEnds(slot + HALF_CR * pitch, (width + 1) >> 1);
}
