import type { Pixels } from '../../../../colour/palette/exact.js';
import { partOf } from '../../../../image/canvas.js';
import type { Job } from '../../../../image/job.js';
import { wholeOf, type Region, type Shape } from '../../../../image/picture.js';
import { allocateStrip, rowAddress, STRIP_ROWS, type Strip, type Strips } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';

/** A lossy frame leaves out only whole squares of this side: ragged holes would cost more than they save. */
const BLOCK = 8;

/** Holds the frame that is shown and the one that is to follow it, and gives what differs. */
export class Screen {
  /** Whether there is no frame before the present one. */
  first = true;

  private shown: Strip;
  private next: Strip;
  private readonly holed: Strip;
  private readonly box: number;

  /** Colours within `tolerance` count as unchanged. Without one, even those under clear alpha must be equal. */
  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly shape: Shape,
    private readonly tolerance?: number,
  ) {
    [this.shown, this.next, this.holed] = [0, 1, 2].map(() => allocateStrip(workspace, shape, shape.height));
    this.box = workspace.allocate(16);
  }

  /** Takes the next frame, and gives the rectangle that it changes, if any. Its corner is even, as the format wants. */
  async take(strips: Strips): Promise<Region | undefined> {
    const { kernels, bytes, ints } = this.workspace;
    const { width, height } = this.shape;
    const { shown, next, tolerance } = this;
    const box = ints.subarray(this.box / 4, this.box / 4 + 4);
    let [y, top, bottom] = [0, height, 0];
    box.set([width, height, 0, 0]);
    for await (const strip of strips) {
      for (let row = 0; row < strip.rows; row++, y++) {
        const [from, before, to] = [rowAddress(strip, row), rowAddress(shown, y), rowAddress(next, y)];
        if (tolerance === undefined) bytes.copyWithin(to, from, from + 4 * width);
        else kernels.webpSettleRow(from, width, before, tolerance, to);
        if (kernels.growOverChanges(before, to, 0, width, 1, false, this.box))
          [top, bottom] = [Math.min(top, y & ~1), y + 1];
      }
      await this.job.pause();
    }
    if (this.first) return wholeOf(this.shape);
    const x = box[0] & ~1;
    return bottom > 0 ? { x, y: top, width: box[2] - x, height: bottom - top } : undefined;
  }

  /** Makes the frame that was taken the one that is shown. */
  show(): void {
    [this.shown, this.next, this.first] = [this.next, this.shown, false];
  }

  whole(area: Region): Pixels {
    return this.part(this.next, area);
  }

  /** The area, clear wherever it is unchanged. There is none if nothing would be clear, or blending cannot draw it. */
  async withHoles(area: Region): Promise<Pixels | undefined> {
    if (this.first) return undefined;
    const [next, shown, holed] = [this.next, this.shown, this.holed].map((canvas) => this.part(canvas, area));
    let changed = 0;
    for (let y = 0; y < area.height; y++) {
      const inRow = this.workspace.kernels.webpCutHoles(
        rowAddress(next, y),
        area.width,
        rowAddress(shown, y),
        rowAddress(holed, y),
      );
      if (inRow < 0) return undefined;
      changed += inRow;
      if (y % STRIP_ROWS === 0) await this.job.pause();
    }
    return changed < area.width * area.height ? holed : undefined;
  }

  /** Likewise, but clear only in whole blocks, which must make up `leastShare` of it. */
  async withClearBlocks(area: Region, leastShare: number): Promise<Pixels | undefined> {
    const holed = await this.withHoles(area);
    if (!holed) return undefined;
    const next = this.whole(area);
    let clear = 0;
    for (let y = 0; y < area.height; y += BLOCK) {
      const rows = Math.min(BLOCK, area.height - y);
      clear += this.workspace.kernels.webpFillBlocks(
        rowAddress(next, y),
        area.width,
        rows,
        next.stride,
        BLOCK,
        rowAddress(holed, y),
      );
      await this.job.pause();
    }
    return clear >= leastShare * area.width * area.height ? holed : undefined;
  }

  private part(canvas: Strip, area: Region): Pixels {
    return { ...partOf(canvas, this.shape, area), width: area.width };
  }
}
