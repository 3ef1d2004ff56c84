// Work on the frames of an animation. Nothing is written past a row, since it may be part of a wider one.

// @inline
function blend<T>(from: usize, width: usize, channels: usize, to: usize, full: f32, rounding: f32): void {
  const step = channels * sizeof<T>();
  const alphaAt = step - sizeof<T>();
  for (const end = from + width * step; from < end; from += step, to += step) {
    const cover = <f32>load<T>(from + alphaAt);
    if (cover == 0) continue;
    if (cover == full) {
      for (let at: usize = 0; at < step; at += sizeof<T>()) store<T>(to + at, load<T>(from + at));
      continue;
    }
    const rest = (<f32>load<T>(to + alphaAt) * (full - cover)) / full;
    for (let at: usize = 0; at < alphaAt; at += sizeof<T>()) {
      const mixed = (<f32>load<T>(from + at) * cover + <f32>load<T>(to + at) * rest) / (cover + rest);
      store<T>(to + at, <T>(mixed + rounding));
    }
    store<T>(to + alphaAt, <T>(cover + rest + rounding));
  }
}

/** Lays pixels with straight alpha over others. */
export function blendBytes(from: usize, width: usize, channels: usize, to: usize): void {
  blend<u8>(from, width, channels, to, 255, 0.5);
}

export function blendFloats(from: usize, width: usize, channels: usize, to: usize): void {
  blend<f32>(from, width, channels, to, 1, 0);
}

/** How many of `count` bytes two rows have in common at their start. */
export function commonStart(a: usize, b: usize, count: usize): usize {
  let same: usize = 0;
  while (same + 8 <= count && load<u64>(a + same) == load<u64>(b + same)) same += 8;
  while (same < count && load<u8>(a + same) == load<u8>(b + same)) same++;
  return same;
}

/** The same at their end. */
export function commonEnd(a: usize, b: usize, count: usize): usize {
  let left = count;
  while (left >= 8 && load<u64>(a + left - 8) == load<u64>(b + left - 8)) left -= 8;
  while (left > 0 && load<u8>(a + left - 1) == load<u8>(b + left - 1)) left--;
  return count - left;
}
