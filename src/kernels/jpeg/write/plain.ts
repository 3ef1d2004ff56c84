// A block is plain if all its samples are equal, as in the ground around a subject.

// @inline
export function isPlain(from: usize, stride: usize): bool {
  const level = <u64>load<u8>(from) * 0x0101010101010101;
  for (let row = 0; row < 8; row++, from += stride) if (load<u64>(from) !== level) return false;
  return true;
}

/** How many of `rows` rows of `columns` blocks are not plain. */
export function jpegCountDetailedBlocks(from: usize, stride: usize, columns: usize, rows: i32): i32 {
  let count = 0;
  for (; rows > 0; rows--, from += 8 * stride)
    for (let block = from; block < from + 8 * columns; block += 8) count += i32(!isPlain(block, stride));
  return count;
}
