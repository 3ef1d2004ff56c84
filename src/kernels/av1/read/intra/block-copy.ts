// A block that is copied from earlier in its frame (sections 5.11.7, 5.11.26 and 7.11.3).
import { splat } from '../../samples';
import { block, NO_REFERENCE } from '../block';
import { frame, Plane, planeOf, sampleAt } from '../frame';
import { BAD_COPY, tile } from '../tile';
import { candidateAt, findCandidates } from '../vectors/candidates';
import { readVector } from '../vectors/read-vector';
import { acrossOf, downOf, vectorOf } from '../vectors/vector';

/** INTRABC_DELAY_PIXELS. */
const DELAY = 256;

/** Eight samples from the strip, or from the rows that have left it. */
// @inline
function samplesAt(plane: Plane, x: i32, y: i32, stripTop: i32): v128 {
  if (y >= stripTop) return v128.load(sampleAt(plane, x, y));
  const row = plane.stored + <usize>y * plane.storedStride;
  return frame.bitDepth > 8 ? v128.load(row + 2 * <usize>x) : v128.load8x8_u(row + <usize>x);
}

/** The steps are in samples of luma, so chroma may be taken from between its samples. */
function copyPlane(plane: Plane, across: i32, down: i32): void {
  const shiftX = plane.shiftX;
  const shiftY = plane.shiftY;
  const x = 4 * (block.column >> shiftX);
  const y = 4 * (block.row >> shiftY);
  const width = max((4 * block.width) >> shiftX, 4);
  const height = max((4 * block.height) >> shiftY, 4);
  const left = x + (across >> shiftX);
  const top = y + (down >> shiftY);
  const halfX = across & shiftX;
  const halfY = down & shiftY;
  const stripRow = block.row & -frame.superblock;
  const isInside =
    left >= (4 * tile.left) >> shiftX &&
    left + width + halfX <= (4 * tile.right) >> shiftX &&
    top >= (4 * tile.top) >> shiftY &&
    top + height + halfY <= (4 * min(tile.bottom, stripRow + frame.superblock)) >> shiftY;
  if (!isInside) {
    tile.error = BAD_COPY;
    return;
  }
  const stripTop = (4 * stripRow) >> shiftY;
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column += 8) {
      let samples = samplesAt(plane, left + column, top + row, stripTop);
      if (halfX | halfY) {
        samples = i16x8.add(samples, samplesAt(plane, left + column + halfX, top + row, stripTop));
        samples = i16x8.add(samples, samplesAt(plane, left + column, top + row + halfY, stripTop));
        samples = i16x8.add(samples, samplesAt(plane, left + column + halfX, top + row + halfY, stripTop));
        samples = i16x8.shr_u(i16x8.add(samples, splat(2)), 2);
      }
      v128.store(sampleAt(plane, x + column, y + row), samples);
    }
  }
}

export function decodeCopy(): void {
  block.isInter = true;
  block.reference1 = <i8>NO_REFERENCE;
  findCandidates();
  let predicted = candidateAt(0, 0) ? candidateAt(0, 0) : candidateAt(1, 0);
  if (!predicted) {
    const side = 4 * frame.superblock;
    predicted =
      block.row - frame.superblock < tile.top ? vectorOf(-8 * (side + DELAY), 0) : vectorOf(0, -8 * side);
  }
  block.vector0 = readVector(predicted);
  for (let index = 0; index < (block.hasChroma ? 3 : 1); index++)
    copyPlane(planeOf(index), acrossOf(block.vector0) >> 3, downOf(block.vector0) >> 3);
}
