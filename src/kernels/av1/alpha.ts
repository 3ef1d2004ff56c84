// Alpha is a grey frame of its own, in which samples that are fully clear or fully opaque stay so.
import { frame, sampleAt } from './frame';
import { ROW } from './samples';
import { MIN_LOG2, Shape } from './shapes';

/** Whether the reconstruction at (x, y) keeps every 0 and 255 of its source. */
export function isFaithful(source: usize, x: i32, y: i32, shape: Shape): bool {
  const first = sampleAt(0, x, y);
  const clear = i16x8.splat(0);
  const opaque = i16x8.splat(0xff);
  let spoilt = clear;
  for (let row: usize = 0; row < <usize>shape.height; row++) {
    for (let column: usize = 0; column < <usize>shape.width; column += 8) {
      const wanted = v128.load(source + row * ROW + 2 * column);
      const error = v128.xor(wanted, v128.load8x8_u(first + row * frame.lumaStride + column));
      spoilt = v128.or(spoilt, v128.and(error, v128.or(i16x8.eq(wanted, clear), i16x8.eq(wanted, opaque))));
    }
  }
  return shape.log2Width == MIN_LOG2 ? !i64x2.extract_lane(spoilt, 0) : !v128.any_true(spoilt);
}
