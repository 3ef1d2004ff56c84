import { viewOf } from '../../../image/byte-reader.js';
import type { Shape } from '../../../image/picture.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { createShuffle } from '../../bmp/shuffle.js';
import type { PngParser } from './structure.js';
import { GREY, INDEXED, MAX_PALETTE_ENTRIES, storedBytes } from '../syntax.js';

/** Turns `width` stored pixels into those of the decoder's shape. */
export type Expand = (from: number, width: number, to: number) => void;

/** What `createExpand` allocates at most: a table, or a row of 16-bit RGBA. */
export const expandMemory = (shape: Shape): number => 4 * MAX_PALETTE_ENTRIES + 8 * shape.width;

/** Four bytes for each index or grey level. An index that the palette lacks is black, as in browsers. */
function colourTable({ storage, palette, transparency }: PngParser): Uint8Array {
  const table = new Uint8Array(4 * MAX_PALETTE_ENTRIES);
  const top = 2 ** storage.bitDepth - 1;
  for (let index = 0; index <= top; index++) {
    if (palette) {
      table.set(palette.subarray(3 * index, 3 * index + 3), 4 * index);
      table[4 * index + 3] = transparency?.[index] ?? 255;
    } else {
      const keyed = transparency && (viewOf(transparency).getUint16(0) & top) === index;
      table.set([(index * 255) / top, keyed ? 0 : 255], 4 * index);
    }
  }
  return table;
}

/** The transparent colour as a stored pixel in 8 bytes, or bytes that no pixel has. */
function colourKey({ storage, transparency }: PngParser): Uint8Array {
  const key = new Uint8Array(8);
  if (!transparency) return key.fill(0xff);
  key.set(storage.bitDepth === 16 ? transparency : transparency.filter((_, at) => at % 2 === 1));
  return key;
}

/** Nothing if the stored pixels already have the shape. */
function standardExpand(workspace: Workspace, parser: PngParser, shape: Shape): Expand | undefined {
  const { kernels } = workspace;
  const { storage } = parser;
  const { colourType, bitDepth, samples } = storage;
  const { channels } = shape;
  if (channels === samples && bitDepth === 8) return undefined;
  if (channels === samples && bitDepth === 16)
    return (from, width, to) => kernels.wideSamplesToFloats(from, width * channels, to);
  if (colourType === INDEXED || (colourType === GREY && bitDepth <= 8)) {
    const table = workspace.store(colourTable(parser));
    return (from, width, to) => kernels.expandIndices(from, width, bitDepth, table, channels, to);
  }
  const key = workspace.store(colourKey(parser));
  const addAlpha: Expand = (from, width, to) =>
    kernels.appendKeyedAlpha(from, width, storedBytes(storage, 1), bitDepth / 8, key, to);
  if (bitDepth === 8) return addAlpha;
  const wide = workspace.allocate(2 * channels * shape.width);
  return (from, width, to) => {
    addAlpha(from, width, wide);
    kernels.wideSamplesToFloats(wide, width * channels, to);
  };
}

/** Nothing if the stored pixels are those of the decoder. */
export function createExpand(workspace: Workspace, parser: PngParser, shape: Shape): Expand | undefined {
  const expand = standardExpand(workspace, parser, shape);
  const { cgbi, samples, bitDepth } = parser.storage;
  if (!cgbi || samples < 3 || bitDepth !== 8) return expand;
  const swap = createShuffle(workspace, shape.width, samples, [2, 1, 0, 3].slice(0, samples));
  const row = workspace.allocate(samples * shape.width);
  return (from, width, to) => {
    swap(from, expand ? row : to);
    if (samples === 4) workspace.kernels.unassociateBytes(to, width, samples);
    expand?.(row, width, to);
  };
}
