// A decoder's blocks of memory. They have room for the largest CTBs, so that tiles may differ in all but their format.
import type { Band } from '../../../../image/planar.js';
import { strideFor } from '../../../../image/strip.js';
import { bytesPerSample, planeSteps } from '../../../../isobmff/planes/image.js';
import { SLACK_BYTES, type Workspace } from '../../../../workspace/workspace.js';
import { MAX_LOG2_CTB_SIZE, MIN_LOG2_CTB_SIZE, type Sps } from './sps.js';

const MAX_CTB_SIZE = 2 ** MAX_LOG2_CTB_SIZE;
const MIN_CTB_SIZE = 2 ** MIN_LOG2_CTB_SIZE;

/** See kernels/hevc/filter/rows.ts. One more is held if that makes the rows of a band even. */
const HELD_ROWS = 4;
/** Above a row of CTBs: the rows that are held, and the one that SAO compares them with. */
const ROWS_BEFORE = HELD_ROWS + 2;
/** After each row. Prediction loads as far as 32 samples past a block, whether they are there or not. */
const MARGIN_SAMPLES = 48;

// The sizes of what kernels/hevc/picture.ts, maps.ts and reconstruct/scaling.ts lay out.
const PICTURE_RECORD_BYTES = 512;
const CTB_RECORD_BYTES = 64;
const BLOCK_RECORD_BYTES = 2;
export const MATRIX_BYTES = 32 * 32;
export const MATRIX_COUNT = 4 * 3;

export const heldRowsOf = (sps: Sps): number => HELD_ROWS + (sps.top % 2);

export interface PlaneBuffers {
  readonly shiftX: number;
  readonly shiftY: number;
  /** The addresses are those of the top left corner of a row of CTBs. */
  readonly samples: number;
  readonly stride: number;
  readonly above: number;
  readonly output: number;
  readonly outputStride: number;
}

export class Buffers {
  static memory(sps: Sps): number {
    let total = 0;
    // A block is aligned, and has its slack.
    new Buffers({ allocate: (size) => (total += size + 2 * SLACK_BYTES) }, sps);
    return total;
  }

  /** The widest picture that fits. */
  readonly width: number;
  readonly sampleBytes: number;
  readonly planes: readonly PlaneBuffers[];
  readonly record: number;
  readonly ctbs: number;
  readonly blocks: number;
  readonly blockStride: number;
  /** The matrices, and then room for a list that one is made from. */
  readonly scalingFactors: number;

  constructor(memory: Pick<Workspace, 'allocate'>, { coded, facts }: Sps) {
    this.width = Math.ceil(coded.width / MAX_CTB_SIZE) * MAX_CTB_SIZE;
    this.sampleBytes = bytesPerSample(facts);
    this.planes = planeSteps(facts).map(({ x, y }) => {
      const stride = 2 * (this.width / x + MARGIN_SAMPLES);
      const outputStride = strideFor((this.sampleBytes * this.width) / x);
      const rows = ROWS_BEFORE + MAX_CTB_SIZE / y;
      // The samples have a spare row at either end, for what SAO loads and does not use.
      const samples = memory.allocate((rows + 2) * stride) + (ROWS_BEFORE + 1) * stride;
      const above = memory.allocate(SLACK_BYTES + stride) + SLACK_BYTES;
      const output = memory.allocate(rows * outputStride) + ROWS_BEFORE * outputStride;
      return { shiftX: x - 1, shiftY: y - 1, samples, stride, above, output, outputStride };
    });
    this.record = memory.allocate(PICTURE_RECORD_BYTES);
    this.ctbs = memory.allocate((2 * CTB_RECORD_BYTES * this.width) / MIN_CTB_SIZE);
    this.blockStride = (BLOCK_RECORD_BYTES * (this.width + MAX_CTB_SIZE)) / 8;
    this.blocks = memory.allocate((MAX_CTB_SIZE / 8 + 1) * this.blockStride) + this.blockStride;
    this.scalingFactors = memory.allocate((MATRIX_COUNT + 1) * MATRIX_BYTES);
  }

  /** The part of the conformance window that is final after this row of CTBs, if any is. */
  bandAfter(row: number, sps: Sps): Band | undefined {
    const size = 2 ** sps.blocks.log2CtbSize;
    const held = heldRowsOf(sps);
    const windowEnd = sps.top + sps.facts.size.height - row * size;
    const first = Math.max(-held, sps.top - row * size);
    const end = row === sps.rows - 1 ? windowEnd : Math.min(size - held, windowEnd);
    if (end <= first) return undefined;
    return this.planes.map(({ shiftX, shiftY, output, outputStride }) => ({
      address: output + (first >> shiftY) * outputStride + (sps.left >> shiftX) * this.sampleBytes,
      stride: outputStride,
      rows: (end - first) >> shiftY,
    }));
  }
}
