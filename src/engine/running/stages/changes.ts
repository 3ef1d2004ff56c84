import type { Workspace } from '../../../workspace/workspace.js';
import type { WeightTable } from './weights.js';

/** A multiple of what the vertical pass takes at once. */
export const TILE_PIXELS = 64;

/** The horizontal pass makes this many samples at once. */
const GROUP = 4;

/**
 * Tells a resampler in which tiles of columns an output row may differ from the one before. Weights sum to exactly 1,
 * so where both rows are made of equal source rows, what the passes left in their buffers is still right.
 */
export class Changes {
  static memory(width: number, pixelBytes: number): number {
    return width * pixelBytes + 12 * Math.ceil(width / TILE_PIXELS);
  }

  readonly tiles: number;
  /** For each tile, the output columns that read it, in whole groups. */
  readonly firstOutputs: Int32Array;
  readonly endOutputs: Int32Array;
  private readonly since: Int32Array;
  private readonly kept: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly width: number,
    private readonly pixelBytes: number,
    { starts, ends }: WeightTable,
    outputs: number,
  ) {
    this.tiles = Math.ceil(width / TILE_PIXELS);
    const since = workspace.allocate(4 * this.tiles) / 4;
    this.since = workspace.ints.subarray(since, since + this.tiles);
    this.kept = workspace.allocate(width * pixelBytes);
    this.firstOutputs = new Int32Array(this.tiles);
    this.endOutputs = new Int32Array(this.tiles);
    for (let tile = 0, first = 0, end = 0; tile < this.tiles; tile++) {
      while (first < outputs && ends[first] <= tile * TILE_PIXELS) first++;
      while (end < outputs && starts[end] < (tile + 1) * TILE_PIXELS) end++;
      this.firstOutputs[tile] = first - (first % GROUP);
      this.endOutputs[tile] = end;
    }
  }

  reset(): void {
    this.since.fill(0);
  }

  note(upper: number, lower: number, pair: number): void {
    const { width, pixelBytes, kept, since } = this;
    this.workspace.kernels.noteChanges(
      upper,
      lower,
      width * pixelBytes,
      TILE_PIXELS * pixelBytes,
      pair,
      kept,
      since.byteOffset,
    );
  }

  /** The first tile from `tile` on that has `changed` since the start of `pair`, or has not; else `tiles`. */
  find(tile: number, pair: number, changed: boolean): number {
    let found = tile;
    while (found < this.tiles && this.since[found] > pair !== changed) found++;
    return found;
  }
}
