// A vector leads from a block to the one that it copies, in whole luma samples. It is one number, with the
// rows in its high half and the columns in its low half, and is never 0.

// @inline
export function vectorOf(across: i32, down: i32): i32 {
  return (down << 16) | (across & 0xffff);
}

// @inline
export function acrossOf(vector: i32): i32 {
  return <i32>(<i16>vector);
}

// @inline
export function downOf(vector: i32): i32 {
  return vector >> 16;
}
