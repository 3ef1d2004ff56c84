// The motion of each cell, for the blocks that come after it.
import { Block, block } from '../block';
import { frame, mapIndex } from '../frame';

/** 16 bytes. */
export class Motion {
  vector0: i32;
  vector1: i32;
  reference0: i8;
  reference1: i8;
  verticalFilter: u8;
  horizontalFilter: u8;
  /** Of its block, in cells. */
  width: u8;
  height: u8;
  mode: u8;
  isInter: bool;
}

// @inline
export function motionAt(column: i32, row: i32): Motion {
  return changetype<Motion>(frame.motionMap + 16 * mapIndex(column, row));
}

export function recordMotion(): void {
  const vectors = load<u64>(changetype<usize>(block) + offsetof<Block>('vector0'));
  const prediction = <u64>load<u32>(changetype<usize>(block) + offsetof<Block>('reference0'));
  const shape: u64 =
    block.width | (block.height << 8) | ((<i32>block.mode) << 16) | ((<i32>block.isInter) << 24);
  const motion = i64x2(vectors, prediction | (shape << 32));
  const bytes: usize = 16 * <usize>block.width;
  const stride: usize = 16 * frame.mapColumns;
  let first = changetype<usize>(motionAt(block.column, block.row));
  // Later blocks look no further than six cells into this one, from below and from the right.
  for (let rest = block.height; rest > 0; rest--, first += stride) {
    for (let at = rest > 6 && bytes > 96 ? first + bytes - 96 : first; at < first + bytes; at += 16)
      v128.store(at, motion);
  }
}
