// From coded levels to coefficients (8.6.2 and 8.6.3).
import { clamp } from '../lanes';
import { CHROMA_420, picture, planeOf } from '../picture';
import { DIAGONAL, indexAt, scanOf } from '../syntax/scans';
import { tile, unit } from '../tile';
import { count, Tool } from '../tools';

/** A matrix has a byte for each coefficient, in rows of 32. A picture has one for each size and plane. */
const MATRIX_BYTES = 32 * 32;
const FLAT_FACTOR: u8 = 16;
const FLAT = memory.data<u8>([FLAT_FACTOR]);

const LEVEL_SCALES = memory.data<u8>([40, 45, 51, 57, 64, 72]);
/** QpC for a qPi from 30 to 43 (Table 8-10). */
const CHROMA_QPS = memory.data<u8>([29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37]);

class Scaling {
  scale: i64;
  rounding: i64;
  shift: i64;
  matrix: usize;
  /** 0 if the matrix is one factor for all. */
  placeMask: i32;
}

const scaling = changetype<Scaling>(memory.data(offsetof<Scaling>(), 16));

// @inline
export function chromaQpOf(index: i32): i32 {
  if (picture.chromaFormat != CHROMA_420) return min(index, 51);
  return index < 30 ? index : index > 43 ? index - 6 : <i32>load<u8>(CHROMA_QPS + index - 30);
}

/** qP, which is never negative. */
// @inline
function qpOfComponent(component: i32): u32 {
  const plane = planeOf(component);
  const depthOffset = 6 * (plane.bitDepth - 8);
  if (component == 0) return tile.qp + depthOffset;
  const offset = component == 1 ? tile.cbQpOffset + unit.cbQpOffset : tile.crQpOffset + unit.crQpOffset;
  return chromaQpOf(clamp(tile.qp + plane.qpOffset + offset, -depthOffset, 57)) + depthOffset;
}

/** Prepares `scaled` for a block. That of a lossless unit is left as it is. */
// @inline
export function setScaling(component: i32, log2Size: i32, skipped: bool): void {
  const qp = qpOfComponent(component);
  const shift = unit.bypass ? ctz(<i32>FLAT_FACTOR) : planeOf(component).bitDepth + log2Size - 5;
  scaling.scale = unit.bypass ? 1 : (<i32>load<u8>(LEVEL_SCALES + (qp % 6))) << (qp / 6);
  scaling.shift = shift;
  scaling.rounding = 1 << (shift - 1);
  const listed = picture.scalingFactors != 0 && !unit.bypass && !(skipped && log2Size > 2);
  if (listed) count(Tool.ScalingList);
  scaling.matrix = listed ? picture.scalingFactors + (3 * (log2Size - 2) + component) * MATRIX_BYTES : FLAT;
  scaling.placeMask = -(<i32>listed);
}

/** `place` is 32 * y + x. */
// @inline
export function scaled(level: i32, place: i32): i32 {
  const weighted = <i64>(level * <i32>load<u8>(scaling.matrix + (place & scaling.placeMask)));
  return <i32>(
    min<i64>(max<i64>((weighted * scaling.scale + scaling.rounding) >> scaling.shift, -32768), 32767)
  );
}

/** Makes the matrix at `to` from a list in the order of coding (7.4.5). */
export function hevcExpandScalingList(list: usize, dc: i32, log2Size: i32, to: usize): void {
  const log2Side = min(log2Size, 3);
  const shift = log2Size - log2Side;
  for (let y = 0; y < 1 << log2Size; y++) {
    for (let x = 0; x < 1 << log2Size; x++)
      store<u8>(
        to + 32 * y + x,
        load<u8>(list + indexAt(scanOf(DIAGONAL, log2Side), x >> shift, y >> shift)),
      );
  }
  store<u8>(to, dc);
}
