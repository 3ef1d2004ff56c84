// Intra prediction (8.4.4.2). A block of 4x4 may also write over the one to its right, which is decoded later.
import { CHROMA_444, picture, Plane, planeOf, sampleAt } from '../picture';
import { unit } from '../tile';
import { count, Tool } from '../tools';
import { predictAngular } from './angular';
import { fillBlock } from './blocks';
import { DC_MODE, HORIZONTAL_MODE, PLANAR_MODE, VERTICAL_MODE } from './modes';
import { gatherReferences, PLAIN, reference, SMOOTHED, smoothReferences, TO_LEFT } from './references';

/** intraHorVerDistThres, from 4x4 up. No mode is further than the first. */
const SMOOTHING_DISTANCES = memory.data<u8>([10, 7, 1, 0]);

/** For samples so deep that the sums need more than 16 bits. */
function predictDeepPlanar(to: usize, stride: i32, log2Size: i32, above: usize): void {
  const size = 1 << log2Size;
  const right = i32x4.splat(reference(above, size));
  const below = i32x4.splat(reference(above + TO_LEFT, size));
  for (let x = 0; x < size; x += 4) {
    const top = v128.load16x4_u(above + 2 * x);
    const columns = i32x4.add(i32x4.splat(x), i32x4(1, 2, 3, 4));
    const leftWeights = i32x4.sub(i32x4.splat(size), columns);
    let sums = i32x4.add(i32x4.mul(columns, right), i32x4.shl(i32x4.add(top, i32x4.splat(1)), log2Size));
    for (let y = 0; y < size; y++) {
      sums = i32x4.add(sums, i32x4.sub(below, top));
      const left = i32x4.mul(leftWeights, i32x4.splat(reference(above + TO_LEFT, y)));
      const row = i32x4.shr_u(i32x4.add(sums, left), log2Size + 1);
      v128.store64_lane(to + y * stride + 2 * x, i16x8.narrow_i32x4_s(row, row), 0);
    }
  }
}

function predictPlanar(plane: Plane, to: usize, log2Size: i32, above: usize): void {
  const stride = plane.stride;
  if (plane.bitDepth + log2Size + 1 > 16) return predictDeepPlanar(to, stride, log2Size, above);
  const size = 1 << log2Size;
  const left = above + TO_LEFT;
  for (let x = 0; x < size; x += 8) {
    const top = v128.load(above + 2 * x);
    const step = i16x8.sub(v128.load16_splat(left + 2 * size), top);
    const columns = i16x8.add(i16x8.splat(<i16>x), i16x8(1, 2, 3, 4, 5, 6, 7, 8));
    const leftWeights = i16x8.sub(i16x8.splat(<i16>size), columns);
    const fromRight = i16x8.mul(columns, v128.load16_splat(above + 2 * size));
    let sums = i16x8.add(fromRight, i16x8.shl(i16x8.add(top, i16x8.splat(1)), log2Size));
    for (let y = 0, at = to + 2 * x; y < size; y++, at += stride) {
      sums = i16x8.add(sums, step);
      const fromLeft = i16x8.mul(leftWeights, v128.load16_splat(left + 2 * y));
      v128.store(at, i16x8.shr_u(i16x8.add(sums, fromLeft), log2Size + 1));
    }
  }
}

function predictDc(plane: Plane, to: usize, log2Size: i32, filtered: bool): void {
  const stride = plane.stride;
  const size = 1 << log2Size;
  let sums = i32x4.splat(0);
  for (let at = PLAIN; at < PLAIN + 2 * size; at += 8)
    sums = i32x4.add(sums, i32x4.add(v128.load16x4_u(at), v128.load16x4_u(at, TO_LEFT)));
  sums = i32x4.add(sums, v128.shuffle<i32>(sums, sums, 2, 3, 0, 1));
  const dc = (i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1) + size) >> (log2Size + 1);
  fillBlock(to, stride, size, size, i16x8.splat(<i16>dc));
  if (!filtered) return;
  const weighted = 3 * dc + 2;
  for (let x = 0; x < 2 * size; x += 16)
    v128.store(to + x, i16x8.shr_u(i16x8.add(v128.load(PLAIN + x), i16x8.splat(<i16>weighted)), 2));
  for (let y = 1; y < size; y++) store<u16>(to + y * stride, (reference(PLAIN + TO_LEFT, y) + weighted) >> 2);
  store<u16>(to, (reference(PLAIN, 0) + reference(PLAIN + TO_LEFT, 0) + 2 * dc + 2) >> 2);
}

// @inline
function wantsSmoothing(component: i32, log2Size: i32, mode: i32): bool {
  if (component && picture.chromaFormat != CHROMA_444) return false;
  const distance = min(abs(mode - VERTICAL_MODE), abs(mode - HORIZONTAL_MODE));
  return distance > <i32>load<u8>(SMOOTHING_DISTANCES + log2Size - 2);
}

/** `x` and `y` count the plane's own samples. `near` has the flags of neighbours.ts. */
export function predict(component: i32, x: i32, y: i32, log2Size: i32, mode: i32, near: i32): void {
  const plane = planeOf(component);
  const to = sampleAt(plane, x, y);
  const size = 1 << log2Size;
  const filtered = component == 0 && size < 32;
  gatherReferences(plane, to, x, y, size, near);
  if (mode == DC_MODE) {
    count(Tool.Dc);
    return predictDc(plane, to, log2Size, filtered);
  }
  let lines = PLAIN;
  if (wantsSmoothing(component, log2Size, mode)) {
    if (picture.smoothingDisabled) count(Tool.SmoothingDisabled);
    else {
      smoothReferences(size, size == 32 && component == 0 && picture.strongSmoothing != 0, plane.bitDepth);
      lines = SMOOTHED;
    }
  }
  count(mode == PLANAR_MODE ? Tool.Planar : Tool.Angular);
  if (mode == PLANAR_MODE) predictPlanar(plane, to, log2Size, lines);
  else predictAngular(plane, to, size, lines, mode, filtered && !(unit.bypass && picture.implicitRdpcm));
}
