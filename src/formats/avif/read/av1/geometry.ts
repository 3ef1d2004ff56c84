// The sizes of a stream's planes in memory. They follow from its largest frame, so every frame has the same strides.
import type { Size } from '../../../../image/picture.js';
import type { Strip } from '../../../../image/strip.js';
import type { StreamFacts } from '../../../../isobmff/planes/codec.js';
import { bytesPerSample, planeSteps } from '../../../../isobmff/planes/image.js';

const MAX_SUPERBLOCK = 128;
/** Before each row, and at least as many after it. */
const MARGIN_BYTES = 32;
/** Blocks fill a map 16 entries at a time. */
const MAP_MARGIN = 16;

export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

export interface Shifts {
  readonly x: number;
  readonly y: number;
}

/** How many of a plane's samples begin before one of luma. */
export const samplesBefore = (position: number, shift: number): number => (position + shift) >> shift;

/** Some rows of luma, with their chroma, and so many more rows of each plane above and below. */
export interface PlaneSet {
  readonly rows: number;
  readonly sampleBytes: number;
  readonly above?: number;
  readonly below?: number;
}

export class Geometry {
  /** For each plane. */
  readonly shifts: readonly Shifts[];
  readonly bitDepth: number;
  /** Of the samples that are given out and referred to. All others are 16-bit. */
  readonly sampleBytes: number;
  /** In whole superblocks. */
  readonly padded: Size;
  /** The entries in a row of a map of cells. */
  readonly mapColumns: number;

  constructor(readonly facts: StreamFacts) {
    const { size } = facts;
    this.shifts = planeSteps(facts).map(({ x, y }) => ({ x: x - 1, y: y - 1 }));
    this.bitDepth = facts.bitDepth;
    this.sampleBytes = bytesPerSample(facts);
    this.padded = {
      width: roundUp(size.width, MAX_SUPERBLOCK),
      height: roundUp(size.height, MAX_SUPERBLOCK),
    };
    this.mapColumns = this.padded.width / 4 + MAP_MARGIN;
  }

  /** Whether the frames of a sequence with these facts fit. */
  admits({ bitDepth, chroma, size }: StreamFacts): boolean {
    const own = this.facts;
    const isAlike = bitDepth === own.bitDepth && chroma?.x === own.chroma?.x && chroma?.y === own.chroma?.y;
    return isAlike && size.width <= own.size.width && size.height <= own.size.height;
  }

  bytesOf(set: PlaneSet): number {
    return this.shifts.reduce((sum, shifts) => sum + this.planeBytes(set, shifts), 0);
  }

  /** The planes in a block of `bytesOf(set)`. */
  planesAt(block: number, set: PlaneSet): Strip[] {
    let next = block;
    return this.shifts.map((shifts) => {
      const stride = this.strideOf(set, shifts);
      const address = next + (set.above ?? 0) * stride + MARGIN_BYTES;
      next += this.planeBytes(set, shifts);
      return { address, stride, rows: samplesBefore(set.rows, shifts.y) };
    });
  }

  /** The rows of luma from `first` to `end` with their chroma, in planes that begin with the row `top`. */
  rowsOf(planes: readonly Strip[], top: number, first: number, end: number): Strip[] {
    return planes.map(({ address, stride }, index) => {
      const { y } = this.shifts[index];
      return {
        address: address + ((first - top) >> y) * stride,
        stride,
        rows: samplesBefore(end - first, y),
      };
    });
  }

  private strideOf({ sampleBytes }: PlaneSet, { x }: Shifts): number {
    return (this.padded.width >> x) * sampleBytes + 2 * MARGIN_BYTES;
  }

  private planeBytes(set: PlaneSet, shifts: Shifts): number {
    return (
      this.strideOf(set, shifts) * ((set.above ?? 0) + samplesBefore(set.rows, shifts.y) + (set.below ?? 0))
    );
  }
}
