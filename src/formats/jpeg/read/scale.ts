import { wholeOf, type Region } from '../../../image/picture.js';
import type { Plane } from '../../../image/planar.js';
import type { DecodeHints } from '../../../image/format.js';
import { STRIP_ROWS } from '../../../image/strip.js';
import { ZIGZAG } from '../tables.js';
import type { Component, FrameHeader } from './frame.js';

/** Samples along each side of a decoded block. */
export type BlockSize = 1 | 2 | 4 | 8;

/**
 * How much reduction must be left for the resize filter, so that the edges of blocks do not show.
 * The eye asks less of chroma.
 */
const MIN_REDUCTION = {
  luma: { 1: 2, 2: 1.6, 4: 1.5 },
  chroma: { 1: 1.6, 2: 1.2, 4: 1.2 },
} as const;

export interface ComponentPlan extends Component {
  readonly size: BlockSize;
  readonly blockBytes: number;
  /** The bytes of a row of blocks, with a spare one at its end. */
  readonly rowBytes: number;
  /** The blocks that hold part of the picture. */
  readonly columns: number;
  readonly rows: number;
  readonly plane: Plane;
}

export interface FramePlan {
  readonly components: readonly ComponentPlan[];
  readonly mcuColumns: number;
  readonly mcuRows: number;
  /** How many rows of MCUs make a band. At reduced scale, one alone would be too little work for a turn. */
  readonly bandMcuRows: number;
  /** The MCUs whose pixels are looked at. */
  readonly wanted: Region;
}

function blockSize(stepX: number, stepY: number, chroma: boolean, { resize }: DecodeHints): BlockSize {
  if (!resize) return 8;
  const { window, size, subsampling } = resize;
  const across = ((window.width / size.width) * (chroma ? subsampling.x : 1)) / stepX;
  const down = ((window.height / size.height) * (chroma ? subsampling.y : 1)) / stepY;
  const enough = MIN_REDUCTION[chroma ? 'chroma' : 'luma'];
  return ([1, 2, 4] as const).find((side) => (Math.min(across, down) * side) / 8 >= enough[side]) ?? 8;
}

export function planFrame(frame: FrameHeader, ycbcr: boolean, hints: DecodeHints): FramePlan {
  const [maxH, maxV] = (['h', 'v'] as const).map((axis) =>
    Math.max(...frame.components.map((component) => component[axis])),
  );
  const mcuColumns = Math.ceil(frame.width / (8 * maxH));
  const components = frame.components.map((component, index): ComponentPlan => {
    const { id, h, v, quantTable } = component;
    const [width, height] = [Math.ceil((frame.width * h) / maxH), Math.ceil((frame.height * v) / maxV)];
    const size = blockSize(maxH / h, maxV / v, ycbcr && (index === 1 || index === 2), hints);
    const blockBytes = 2 * size * size;
    return {
      id,
      h,
      v,
      quantTable,
      size,
      blockBytes,
      rowBytes: (mcuColumns * h + 1) * blockBytes,
      columns: Math.ceil(width / 8),
      rows: Math.ceil(height / 8),
      plane: {
        x: 0,
        y: 0,
        stepX: (8 * maxH) / (h * size),
        stepY: (8 * maxV) / (v * size),
        width: Math.ceil((width * size) / 8),
        height: Math.ceil((height * size) / 8),
      },
    };
  });
  const tallest = Math.max(...components.map(({ v, size }) => v * size));
  const region = hints.region ?? wholeOf(frame);
  const [x, y] = [Math.floor(region.x / (8 * maxH)), Math.floor(region.y / (8 * maxV))];
  const width = Math.ceil((region.x + region.width) / (8 * maxH)) - x;
  const height = Math.ceil((region.y + region.height) / (8 * maxV)) - y;
  return {
    components,
    mcuColumns,
    mcuRows: Math.ceil(frame.height / (8 * maxV)),
    bandMcuRows: components[0].size < 8 ? Math.max(Math.floor(STRIP_ROWS / tallest), 1) : 1,
    wanted: { x, y, width, height },
  };
}

/** The inverse DCTs weigh frequencies in pairs, in this order. */
const PAIRED = { 4: [0, 2, 1, 3], 8: [0, 4, 2, 6, 1, 3, 5, 7] };

/** Where the coefficient of horizontal frequency `u` and vertical frequency `v` lies in a block. */
function slotOf(u: number, v: number, size: BlockSize): number {
  if (u >= size || v >= size) return size * size;
  if (size === 1 || size === 2) return v * size + u;
  const [across, down] = [PAIRED[size].indexOf(u), PAIRED[size].indexOf(v)];
  // The first pass runs down the columns at size 4, and along the rows, four at a time, at size 8.
  if (size === 4) return 8 * (down >> 1) + 2 * across + (down & 1);
  return 32 * (down >> 2) + 8 * (across >> 1) + 2 * (down & 3) + (across & 1);
}

export interface BlockLayout {
  /** The byte offset in a block for each zigzag index, and for all that a damaged run can lead to. */
  readonly slots: Uint8Array;
  readonly lastKept: number;
}

function layOut(size: BlockSize): BlockLayout {
  const discard = 2 * size * size;
  const slots = new Uint8Array(256).fill(discard);
  ZIGZAG.forEach((place, index) => (slots[index] = 2 * slotOf(place % 8, place >> 3, size)));
  return { slots, lastKept: slots.findLastIndex((slot) => slot !== discard) };
}

export const BLOCK_LAYOUTS: Readonly<Record<BlockSize, BlockLayout>> = {
  1: layOut(1),
  2: layOut(2),
  4: layOut(4),
  8: layOut(8),
};
