import { zipHigh64 } from '../../simd/lanes';

// @inline
export function sumLanes(values: v128): f32 {
  const pairs = f32x4.add(values, zipHigh64(values, values));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}
