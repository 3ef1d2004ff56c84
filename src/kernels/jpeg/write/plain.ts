// A block is plain if all its samples are equal, as in the ground around a subject.

// @inline
export function isPlain(from: usize, stride: usize): bool {
  const level = <u64>load<u8>(from) * 0x0101010101010101;
  // Without branches, which a photo's faint chroma would make hard to foresee.
  let differences: u64 = 0;
  for (let row = 0; row < 8; row += 2, from += 2 * stride)
    differences |= (load<u64>(from) ^ level) | (load<u64>(from + stride) ^ level);
  return differences === 0;
}

/** How many of `rows` rows of `columns` blocks are not plain. */
export function jpegCountDetailedBlocks(from: usize, stride: usize, columns: usize, rows: i32): i32 {
  let count = 0;
  for (; rows > 0; rows--, from += 8 * stride)
    for (let block = from; block < from + 8 * columns; block += 8) count += i32(!isPlain(block, stride));
  return count;
}
