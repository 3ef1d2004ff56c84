// How a frame is cut into tiles (section 5.9.15).
import { damaged } from '../errors.js';
import type { HeaderBits } from './bits.js';
import type { FrameSize } from './size.js';

const MAX_TILE_WIDTH = 4096;
const MAX_TILE_AREA = 4096 * 2304;
export const MAX_TILES_A_SIDE = 64;

export interface TileLayout {
  /** The cells with which the tiles begin, and then the frame's end. */
  readonly columnStarts: readonly number[];
  readonly rowStarts: readonly number[];
  /** The size of a tile's number. */
  readonly indexBits: number;
  /** The tile whose distributions later frames inherit. */
  readonly contextTile: number;
  readonly sizeBytes: number;
}

/** Along one axis, in superblocks. */
interface Cuts {
  readonly sizes: readonly number[];
  readonly log2: number;
}

const doublingsFrom = (size: number, target: number): number =>
  Math.max(0, Math.ceil(Math.log2(target / size)));

function readEvenCuts(bits: HeaderBits, length: number, leastLog2: number): Cuts {
  let log2 = leastLog2;
  while (log2 < doublingsFrom(1, Math.min(length, MAX_TILES_A_SIDE)) && bits.flag()) log2++;
  const size = Math.ceil(length / 2 ** log2);
  return { sizes: new Array<number>(Math.ceil(length / size)).fill(size), log2 };
}

function readUnevenCuts(bits: HeaderBits, length: number, largest: number): Cuts {
  const sizes: number[] = [];
  for (let rest = length; rest > 0; rest -= sizes[sizes.length - 1])
    sizes.push(bits.below(Math.min(rest, largest)) + 1);
  return { sizes, log2: doublingsFrom(1, sizes.length) };
}

function startsOf({ sizes }: Cuts, cells: number, end: number): number[] {
  if (sizes.length > MAX_TILES_A_SIDE)
    throw damaged(`a frame has more than ${MAX_TILES_A_SIDE} tiles along a side`);
  const starts = [0];
  for (const size of sizes) starts.push(Math.min(starts[starts.length - 1] + size * cells, end));
  return starts;
}

export function readTileLayout(bits: HeaderBits, superblock: number, size: FrameSize): TileLayout {
  const cells = superblock / 4;
  const [width, height] = [Math.ceil(size.columns / cells), Math.ceil(size.rows / cells)];
  const widest = MAX_TILE_WIDTH / superblock;
  const leastColumnsLog2 = doublingsFrom(widest, width);
  const leastLog2 = Math.max(
    leastColumnsLog2,
    doublingsFrom(MAX_TILE_AREA / superblock ** 2, width * height),
  );
  const isEven = bits.flag();
  const across = isEven ? readEvenCuts(bits, width, leastColumnsLog2) : readUnevenCuts(bits, width, widest);
  const area = (width * height) >> (leastLog2 && leastLog2 + 1);
  const down = isEven
    ? readEvenCuts(bits, height, Math.max(leastLog2 - across.log2, 0))
    : readUnevenCuts(bits, height, Math.max(Math.floor(area / Math.max(...across.sizes)), 1));
  const indexBits = across.log2 + down.log2;
  const contextTile = bits.take(indexBits);
  if (contextTile >= across.sizes.length * down.sizes.length)
    throw damaged('a frame names a tile that it does not have');
  return {
    columnStarts: startsOf(across, cells, size.columns),
    rowStarts: startsOf(down, cells, size.rows),
    indexBits,
    contextTile,
    sizeBytes: indexBits && bits.take(2) + 1,
  };
}
