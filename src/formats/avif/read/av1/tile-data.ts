// The bytes of a frame's tiles (section 5.11.1), on their way into the workspace.
import { damaged } from './errors.js';
import type { FrameContext } from './frame-task.js';
import type { TileLayout } from './headers/tiles.js';
import { TILE_PADDING } from './memory.js';
import { UnitType, type UnitReader } from './units.js';

/** Finds one tile after another, across their groups. */
export class TileFinder {
  private next = 0;
  /** The number of the first tile after the current group. */
  private groupEnd = 0;

  /** `isInGroup` if the reader stands at a tile group, as it does after the header in a unit that has a whole frame. */
  constructor(
    private readonly units: UnitReader,
    private readonly layout: TileLayout,
    private isInGroup: boolean,
  ) {}

  /** Goes on to the next tile's bytes, and gives their number. Those of the last must all have been read. */
  async find(): Promise<number> {
    const { units, layout } = this;
    if (this.next === this.groupEnd) await this.openGroup();
    if (++this.next === this.groupEnd) return units.rest;
    const field = await units.data.read(Math.min(layout.sizeBytes, units.rest));
    const length = field.reduceRight((sum, byte) => 256 * sum + byte, 0) + 1;
    if (length > units.rest) throw damaged('a tile runs past the end of its group');
    return length;
  }

  private async openGroup(): Promise<void> {
    const { units, layout } = this;
    while (!this.isInGroup) {
      const unit = await units.next();
      if (!unit || unit.type === UnitType.frame) throw damaged('a frame lacks some of its tiles');
      this.isInGroup = unit.type === UnitType.tileGroup;
    }
    this.isInGroup = false;
    const count = (layout.columnStarts.length - 1) * (layout.rowStarts.length - 1);
    const [first, last] = await units.readHeader((bits) =>
      count > 1 && bits.flag() ? bits.list(2, () => bits.take(layout.indexBits)) : [0, count - 1],
    );
    if (first !== this.next || last < first || last >= count)
      throw damaged("a frame's tiles are out of order");
    this.groupEnd = last + 1;
  }
}

/** As much of a tile as there is room for between `start` and `limit`. */
export class TileWindow {
  /** The end of the bytes that are there. */
  end: number;

  /** `missing` bytes of the tile have not been read. */
  constructor(
    private readonly context: FrameContext,
    private readonly units: UnitReader,
    readonly start: number,
    private readonly limit: number,
    public missing: number,
  ) {
    this.end = start;
  }

  /**
   * Waits until `count` bytes from `position` are there, or all that the tile has. Gives where that position now
   * is.
   */
  async fill(position: number, count: number): Promise<number> {
    const { bytes } = this.context.workspace;
    const room = this.limit - TILE_PADDING;
    if (this.missing > 0 && position + Math.min(count, this.end - position + this.missing) > room) {
      bytes.copyWithin(this.start, position, this.end);
      this.end -= position - this.start;
      position = this.start;
    }
    while (this.missing > 0 && this.end - position < count) {
      if (this.end === room) throw damaged('a picture is longer than its container says');
      const chunk = await this.units.data.readSome(Math.min(this.missing, room - this.end));
      bytes.set(chunk, this.end);
      this.end += chunk.length;
      this.missing -= chunk.length;
      await this.context.job.pause();
    }
    bytes.fill(0, this.end, this.end + TILE_PADDING);
    return position;
  }
}
