import type { Plane } from '../../../image/planar.js';
import { rowAddress, type Strip } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { ZIGZAG } from '../tables.js';

/** The size of a quantised block: see kernels/jpeg/write/block.ts. */
export const BLOCK_BYTES = 144;

/** The example tables of ITU-T T.81 Annex K, for luma and chroma, which are quality 50. */
// prettier-ignore
const BASE_STEPS = [
  [
    16, 11, 10, 16,  24,  40,  51,  61,
    12, 12, 14, 19,  26,  58,  60,  55,
    14, 13, 16, 24,  40,  57,  69,  56,
    14, 17, 22, 29,  51,  87,  80,  62,
    18, 22, 37, 56,  68, 109, 103,  77,
    24, 35, 55, 64,  81, 104, 113,  92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103,  99,
  ],
  [
    17, 18, 24, 47, 99, 99, 99, 99,
    18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 56, 99, 99, 99, 99, 99,
    47, 66, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
  ],
];

/** The cosine that the kernel's transform leaves out of each frequency. */
const COSINES = [4, 1, 2, 3, 4, 3, 2, 1].map((sixteenths) => Math.cos((sixteenths * Math.PI) / 16));
/** Apart from the cosines, the kernel's coefficients are 16 times too large, and its reciprocals have 19 bits. */
const RECIPROCAL_ONE = 2 ** 19 / 16;

/** Where the kernel leaves a coefficient, given its place row by row: transposed, and with even rows first. */
export function slotOf(place: number): number {
  const [row, column] = [place >> 3, place & 7];
  return 8 * column + 4 * (row & 1) + (row >> 1);
}

let zigzagMasks: Uint32Array | undefined;

/** The `masks` of `jpegQuantiseBlocks`, each as two halves. */
function buildZigzagMasks(): Uint32Array {
  const masks = new Uint32Array(8 * 256 * 2);
  ZIGZAG.forEach((place, order) => {
    const slot = slotOf(place);
    for (let zeros = 0; zeros < 256; zeros++) {
      if (zeros & (1 << (slot & 7))) continue;
      masks[((slot >> 3) * 256 + zeros) * 2 + (order >> 5)] |= 1 << (order & 31);
    }
  });
  return masks;
}

function reciprocalsOf(steps: Uint8Array): Int16Array {
  const reciprocals = new Int16Array(128);
  for (let place = 0; place < 64; place++) {
    const [row, column] = [place >> 3, place & 7];
    const reciprocal = (RECIPROCAL_ONE * COSINES[row] * COSINES[column]) / steps[place];
    reciprocals[16 * column + 8 * (row & 1) + row] = Math.round(reciprocal);
  }
  return reciprocals;
}

/** The quantiser's steps for luma and chroma, row by row, with the meaning that libjpeg gives to `quality`. */
export function stepsFor(quality: number): Uint8Array[] {
  const percent = quality < 50 ? Math.floor(5000 / quality) : 200 - 2 * quality;
  return BASE_STEPS.map(
    (steps) => new Uint8Array(steps.map((step) => Math.min(Math.max((step * percent + 50) / 100, 1), 255))),
  );
}

/** How many blocks cover a length of samples. */
export const blocksIn = (samples: number): number => Math.ceil(samples / 8);

export const blockRowBytes = (plane: Plane): number => blocksIn(plane.width) * BLOCK_BYTES;

/** Puts the table that turns zeros in a block into its mask into the workspace, and gives its address. */
export const storeZigzagMasks = (workspace: Workspace): number =>
  workspace.store((zigzagMasks ??= buildZigzagMasks()));

/** What the kernel's transform must be multiplied by to give the coefficient at a place, row by row. */
export const transformScale = (place: number): number => (COSINES[place >> 3] * COSINES[place & 7]) / 16;

/** Turns samples into blocks of the nearest steps. */
export class Quantiser {
  private readonly masks: number;
  private readonly reciprocals: number[];

  constructor(
    private readonly workspace: Workspace,
    steps: readonly Uint8Array[],
  ) {
    this.masks = storeZigzagMasks(workspace);
    this.reciprocals = steps.map((table) => workspace.store(reciprocalsOf(table)));
  }

  /** Writes the blocks of a strip of `plane`, row after row, from the address `to`. */
  quantise(strip: Strip, { plane, table }: { plane: Plane; table: number }, to: number): void {
    for (let top = 0; top < strip.rows; top += 8) {
      this.workspace.kernels.jpegQuantiseBlocks(
        rowAddress(strip, top),
        strip.stride,
        plane.width,
        strip.rows - top,
        this.reciprocals[table],
        this.masks,
        to + (top / 8) * blockRowBytes(plane),
      );
    }
  }
}
