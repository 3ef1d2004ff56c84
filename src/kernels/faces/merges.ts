const FLOAT = 4;
const VECTOR = 16;

/** Adds two tensors, of which `narrow` may have fewer channels: it counts as 0 in the rest. */
export function netAdd(
  narrow: usize,
  narrowChannels: usize,
  wide: usize,
  channels: usize,
  pixels: usize,
  floor: f32,
  to: usize,
): void {
  const floors = f32x4.splat(floor);
  for (let pixel: usize = 0; pixel < pixels; pixel++) {
    const end = to + channels * FLOAT;
    for (
      const shared = to + narrowChannels * FLOAT;
      to < shared;
      narrow += VECTOR, wide += VECTOR, to += VECTOR
    )
      v128.store(to, f32x4.pmax(f32x4.add(v128.load(narrow), v128.load(wide)), floors));
    for (; to < end; wide += VECTOR, to += VECTOR) v128.store(to, f32x4.pmax(v128.load(wide), floors));
  }
}

/** Keeps the largest of each 2x2 pixels. The sides must be even. */
export function netHalve(from: usize, width: usize, height: usize, channels: usize, to: usize): void {
  const step = channels * FLOAT;
  const length = width * step;
  for (let y: usize = 0; y < height; y += 2, from += length) {
    for (let x: usize = 0; x < width; x += 2, from += step) {
      for (const end = to + step; to < end; from += VECTOR, to += VECTOR) {
        const upper = f32x4.pmax(v128.load(from), v128.load(from + step));
        const lower = f32x4.pmax(v128.load(from + length), v128.load(from + length + step));
        v128.store(to, f32x4.pmax(upper, lower));
      }
    }
  }
}

/** The second nearest input pixel of an output pixel, or the nearest at the edge. */
// @inline
function fartherOf(output: i32, inputs: i32): i32 {
  return min(max((output >> 1) + (output & 1 ? 1 : -1), 0), inputs - 1);
}

// @inline
function quarterWay(near: v128, far: v128, quarter: v128): v128 {
  return f32x4.add(near, f32x4.mul(f32x4.sub(far, near), quarter));
}

/** Doubles both sides bilinearly, with samples at the centres of pixels. */
export function netDouble(from: usize, width: i32, height: i32, channels: i32, to: usize): void {
  const step = channels * FLOAT;
  const quarter = f32x4.splat(0.25);
  for (let y = 0; y < 2 * height; y++) {
    const nearRow = from + (y >> 1) * width * step;
    const farRow = from + fartherOf(y, height) * width * step;
    for (let x = 0; x < 2 * width; x++) {
      let near = (x >> 1) * step;
      let far = fartherOf(x, width) * step;
      for (const end = to + step; to < end; near += VECTOR, far += VECTOR, to += VECTOR) {
        const one = quarterWay(v128.load(nearRow + near), v128.load(nearRow + far), quarter);
        const other = quarterWay(v128.load(farRow + near), v128.load(farRow + far), quarter);
        v128.store(to, quarterWay(one, other, quarter));
      }
    }
  }
}
