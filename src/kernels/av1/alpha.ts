// Alpha is a grey frame of its own, in which samples that are fully clear or fully opaque stay so.
import { frame, sampleAt } from './frame';
import { MIN_LOG2, ROW, storeBlock } from './samples';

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

/** Whether the reconstruction at (x, y) keeps every 0 and 255 of its source. If not, the source is put back. */
export function keepIfFaithful(source: usize, x: i32, y: i32, log2: i32): bool {
  const size: usize = 1 << log2;
  const first = sampleAt(0, x, y);
  const clear = i16x8.splat(0);
  const opaque = i16x8.splat(0xff);
  let spoilt = clear;
  for (let row: usize = 0; row < size; row++) {
    for (let column: usize = 0; column < size; column += 8) {
      const wanted = v128.load(source + row * ROW + 2 * column);
      const error = v128.xor(wanted, v128.load8x8_u(first + row * frame.lumaStride + column));
      spoilt = v128.or(spoilt, v128.and(error, v128.or(i16x8.eq(wanted, clear), i16x8.eq(wanted, opaque))));
    }
  }
  if (log2 == MIN_LOG2 ? !i64x2.extract_lane(spoilt, 0) : !v128.any_true(spoilt)) return true;
  storeBlock(source, log2, first, frame.lumaStride);
  return false;
}
