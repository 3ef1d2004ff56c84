// Decodes a key frame into planes that hold one row of macroblocks. Each plane has 16 spare bytes on either
// side, and rows before its first: the last of the row above, which the loop filter changes, and before those
// the one that prediction looks at, which it must not.
import { starved } from '../read-window';
import { filterMacroblock, INNER_EDGES, LEFT_EDGE, STRENGTH_BYTES, TOP_EDGE } from '../vp8-filter';
import { ABOVE_PICTURE, LEFT_OF_PICTURE } from '../vp8-predict';
import { B_PRED } from '../vp8-tables';
import {
  ABOVE,
  CB,
  COLUMN_BYTES,
  COLUMN_COUNT,
  COLUMNS,
  CR,
  EDGE_CODED,
  FILTER_FLAGS,
  INNER_FLAG,
  LEFT,
  LUMA,
  SEGMENT_STEPS_BYTES,
  STEPS,
  STRENGTH_INDEX,
  STRENGTHS,
  STRIDE,
} from './frame';
import { readChromaMode, readLumaMode, readSegment, readSkip } from './modes';
import { reconstructChroma, reconstructLuma, reconstructSubblocks } from './reconstruct';
import { EDGE_BITS, FIRST_PAIR_BIT, listBlocks, readTokens, Y2_EDGE } from './tokens';

const EDGE_MASK = (1 << EDGE_BITS) - 1;
const Y2_EDGES = (1 << Y2_EDGE) | (1 << (EDGE_BITS + Y2_EDGE));

function startPlane(plane: usize, size: usize, columns: u32, stride: usize, above: usize): void {
  memory.fill(plane - above - 1, ABOVE_PICTURE, 1 + size * columns + 4);
  for (let row: usize = 0; row < size; row++) store<u8>(plane + row * stride - 1, LEFT_OF_PICTURE);
}

/** Prediction keeps its row `above` bytes before each plane. */
export function vp8StartFrame(
  frame: usize,
  columns: u32,
  luma: usize,
  cb: usize,
  cr: usize,
  stride: usize,
  above: usize,
): void {
  memory.fill(frame, 0, COLUMNS + columns * COLUMN_BYTES);
  store<u32>(frame, luma, LUMA);
  store<u32>(frame, cb, CB);
  store<u32>(frame, cr, CR);
  store<u32>(frame, stride, STRIDE);
  store<u32>(frame, above, ABOVE);
  store<u32>(frame, columns, COLUMN_COUNT);
  startPlane(luma, 16, columns, stride, above);
  startPlane(cb, 8, columns, stride, above);
  startPlane(cr, 8, columns, stride, above);
  listBlocks();
}

// @inline
function decodeMacroblock(frame: usize, modes: usize, tokens: usize, column: u32, hasAbove: bool): void {
  const state = frame + COLUMNS + column * COLUMN_BYTES;
  const left = frame + LEFT;
  const segment = readSegment(frame, modes);
  const skipped = readSkip(frame, modes);
  const lumaMode = readLumaMode(modes, state, left);
  const chromaMode = readChromaMode(modes);
  const hasY2 = lumaMode != B_PRED;

  let flags = (<u32>load<u16>(state, EDGE_CODED)) | ((<u32>load<u16>(left, EDGE_CODED)) << EDGE_BITS);
  // A macroblock without Y2 passes on its neighbours' flags for that.
  if (skipped) flags &= hasY2 ? 0 : Y2_EDGES;
  else flags = readTokens(frame, tokens, hasY2, flags);
  const coded = flags >> FIRST_PAIR_BIT;
  store<u16>(state, flags & EDGE_MASK, EDGE_CODED);
  store<u16>(left, (flags >> EDGE_BITS) & EDGE_MASK, EDGE_CODED);
  store<u8>(state, 2 * segment + <u32>!hasY2, STRENGTH_INDEX);
  store<u8>(state, select(INNER_EDGES, 0, coded | (<u32>!hasY2)), INNER_FLAG);

  const steps = frame + STEPS + segment * SEGMENT_STEPS_BYTES;
  const stride = load<u32>(frame, STRIDE);
  const above = load<u32>(frame, ABOVE);
  const luma = load<u32>(frame, LUMA) + 16 * column;
  if (hasY2) reconstructLuma(lumaMode, coded, steps, luma - above, hasAbove, column > 0, luma, stride);
  else reconstructSubblocks(coded, steps, luma - above, luma, stride);
  for (let plane: u32 = 0; plane < 2; plane++) {
    const chroma = load<u32>(frame + 4 * plane, CB) + 8 * column;
    reconstructChroma(plane, chromaMode, coded, steps, chroma - above, hasAbove, column > 0, chroma, stride);
  }
}

/** Goes on from `column` to the end of the row, or until a window is starved. Gives the column it stopped at. */
export function vp8DecodeRow(frame: usize, modes: usize, tokens: usize, row: u32, column: u32): u32 {
  if (column == 0) store<u64>(frame, 0, LEFT);
  for (; column < load<u32>(frame, COLUMN_COUNT) && !starved(modes) && !starved(tokens); column++)
    decodeMacroblock(frame, modes, tokens, column, row > 0);
  return column;
}

function keepLastRow(plane: usize, size: usize, columns: u32, stride: usize, above: usize): void {
  const end = plane - above + size * columns;
  memory.copy(plane - above - 1, plane + (size - 1) * stride - 1, 1 + size * columns);
  store<u32>(end, <u32>load<u8>(end - 1) * 0x01010101);
}

/** Keeps what the next row is predicted from. With `filter`, it then smooths this row and the 3 lines above it. */
export function vp8FinishRow(frame: usize, row: u32, filter: bool): void {
  const columns = load<u32>(frame, COLUMN_COUNT);
  const luma = load<u32>(frame, LUMA);
  const cb = load<u32>(frame, CB);
  const cr = load<u32>(frame, CR);
  const stride = load<u32>(frame, STRIDE);
  const above = load<u32>(frame, ABOVE);
  keepLastRow(luma, 16, columns, stride, above);
  keepLastRow(cb, 8, columns, stride, above);
  keepLastRow(cr, 8, columns, stride, above);
  const shared = load<u32>(frame, FILTER_FLAGS) | (row > 0 ? TOP_EDGE : 0);
  for (let column: u32 = 0; filter && column < columns; column++) {
    const state = frame + COLUMNS + column * COLUMN_BYTES;
    const strength = frame + STRENGTHS + <u32>load<u8>(state, STRENGTH_INDEX) * STRENGTH_BYTES;
    if (!load<u8>(strength)) continue;
    const edges = shared | load<u8>(state, INNER_FLAG) | (column > 0 ? LEFT_EDGE : 0);
    filterMacroblock(luma + 16 * column, cb + 8 * column, cr + 8 * column, stride, strength, edges);
  }
}
