// What a block leaves for the loop filter (sections 7.14.2 to 7.14.5) and for CDEF.
import { Shape } from '../shapes';
import { block, INTRA, isGlobalMode } from './block';
import { MEDIUM, REACH_SHIFT, WIDE } from './edge-entry';
import { cdefEntry, chroma, frame, mapIndex, referenceOf } from './frame';
import { chromaShape, hasTransformTree, treeShapeAt } from './residual/sizes';
import { LEVEL_DELTAS } from './tile';

const MAX_LEVEL = 63;

// @inline
function withinLevels(levels: v128): v128 {
  return i32x4.min_s(i32x4.max_s(levels, i32x4.splat(0)), i32x4.splat(MAX_LEVEL));
}

/** The block's four levels, a byte each. */
// @inline
function levelsOf(): u32 {
  const segment = changetype<usize>(block.segment);
  const deltas = frame.hasSeparateDeltaLfs ? v128.load(LEVEL_DELTAS) : v128.load32_splat(LEVEL_DELTAS);
  const levels = withinLevels(
    i32x4.add(withinLevels(i32x4.add(v128.load(segment), deltas)), v128.load(segment, 16)),
  );
  let step = referenceOf(block.reference0).levelDelta;
  if (block.reference0 != INTRA)
    step += isGlobalMode(block.mode) ? frame.globalModeDelta : frame.otherModeDelta;
  const steps = i32x4.splat(step);
  const doubled = v128.and(steps, i32x4.gt_s(levels, i32x4.splat(MAX_LEVEL / 2)));
  const words = withinLevels(i32x4.add(levels, i32x4.add(steps, doubled)));
  const shorts = i16x8.narrow_i32x4_s(words, words);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(shorts, shorts), 0);
}

/** Edges come with each transform, but an inter block without a residual has none inside. */
// @inline
function sideOf(transformLog2: i32, blockCells: i32, longest: i32): u32 {
  const spacing = block.isSkipped && block.isInter ? blockCells : 1 << (transformLog2 - 2);
  return (spacing - 1) | (min(transformLog2 - 1, longest) << REACH_SHIFT);
}

// @inline
function entryOf(shape: Shape, width: i32, height: i32, longest: i32, levels: u32): u32 {
  return (
    sideOf(shape.log2Width, width, longest) |
    (sideOf(shape.log2Height, height, longest) << 8) |
    (levels << 16)
  );
}

// @inline
function fill(map: usize, column: i32, row: i32, width: i32, height: i32, entry: u32): void {
  const entries = i32x4.splat(entry);
  const stride: usize = 4 * frame.mapColumns;
  for (let first = map + 4 * mapIndex(column, row); height > 0; height--, first += stride) {
    let at = first;
    do v128.store(at, entries);
    while ((at += 16) < first + 4 * <usize>width);
  }
}

function recordTree(levels: u32): void {
  for (let row = block.row; row < min(block.row + block.height, frame.rows); row++) {
    for (let column = block.column; column < min(block.column + block.width, frame.columns);) {
      const shape = treeShapeAt(column, row);
      fill(frame.lumaEdges, column, row, shape.width >> 2, 1, entryOf(shape, 0, 0, WIDE, levels));
      column += shape.width >> 2;
    }
  }
}

/** `shape` is that of luma's transforms, unless they are a tree. */
export function recordEdges(shape: Shape): void {
  const levels = levelsOf();
  if (hasTransformTree()) recordTree(levels);
  else
    fill(
      frame.lumaEdges,
      block.column,
      block.row,
      block.width,
      block.height,
      entryOf(shape, block.width, block.height, WIDE, levels),
    );
  if (!block.hasChroma) return;
  const width = max(block.width >> chroma.shiftX, 1);
  const height = max(block.height >> chroma.shiftY, 1);
  const entry = entryOf(chromaShape(), width, height, MEDIUM, levels >> 16);
  fill(frame.chromaEdges, block.column >> chroma.shiftX, block.row >> chroma.shiftY, width, height, entry);
}

/** For a block that has a residual. */
export function recordCdef(index: i32): void {
  const width = (<usize>(block.width + 1)) >> 1;
  for (let row = block.row; row < block.row + block.height; row += 2) {
    const first = cdefEntry(block.column, row);
    for (let at = first; at < first + width; at++) store<u8>(at, index + 1);
  }
}
