// The residual of a block without a transform: a lossless one, or one with transform_skip_flag (8.6.2, 8.6.4.2, 8.6.8).
import { picture, planeOf } from '../picture';
import { unit } from '../tile';
import { count, Tool } from '../tools';
import { clearBlock, COEFFICIENTS, ROW_BYTES } from './blocks';
import { HORIZONTAL_MODE } from './modes';

/** Turns 4x4 coefficients by half a turn. */
function rotate(): void {
  count(Tool.Rotation);
  for (let index = 0; index < 8; index++) {
    const offset = (index >> 2) * ROW_BYTES + 2 * (index & 3);
    const opposite = 3 * ROW_BYTES + 2 * 3 - offset;
    const coefficient = load<i16>(COEFFICIENTS + offset);
    store<i16>(COEFFICIENTS + offset, load<i16>(COEFFICIENTS + opposite));
    store<i16>(COEFFICIENTS + opposite, coefficient);
  }
}

/** Makes each residual the sum of those up to it, `along` bytes apart in lines that are `across` bytes apart. */
function accumulate(block: usize, size: i32, along: i32, across: i32): void {
  count(Tool.Rdpcm);
  for (let line = 0; line < size; line++) {
    for (let index = 0, sum = 0, at = block + line * across; index < size; index++, at += along) {
      sum += load<i16>(at);
      store<i16>(at, sum);
    }
  }
}

/** `rdpcmMode` is the horizontal or vertical mode if residuals are coded as differences along it, or else 0. */
export function skipTransform(component: i32, log2Size: i32, rdpcmMode: i32, to: usize): void {
  count(unit.bypass ? Tool.Bypass : log2Size > 2 ? Tool.LargeTransformSkip : Tool.TransformSkip);
  const size = 1 << log2Size;
  if (size == 4 && picture.skipRotation) rotate();
  const down = 20 - planeOf(component).bitDepth;
  const up = unit.bypass ? down : 5 + log2Size;
  const rounding = i32x4.splat(1 << (down - 1));
  for (let y = 0; y < size; y++) {
    for (let at = y * ROW_BYTES, end = at + 2 * size; at < end; at += 8) {
      const values = i32x4.shr_s(
        i32x4.add(i32x4.shl(v128.load16x4_s(COEFFICIENTS + at), up), rounding),
        down,
      );
      v128.store64_lane(to + at, i16x8.narrow_i32x4_s(values, values), 0);
    }
  }
  clearBlock(COEFFICIENTS, size);
  if (rdpcmMode == HORIZONTAL_MODE) accumulate(to, size, 2, ROW_BYTES);
  else if (rdpcmMode) accumulate(to, size, ROW_BYTES, 2);
}
