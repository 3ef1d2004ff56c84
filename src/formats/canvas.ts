import { pixelBytes, type Region, type Shape } from '../image/picture.js';
import {
  allocateStrip,
  copyRows,
  rowAddress,
  sliceRows,
  stripBytes,
  type Strip,
  type Strips,
} from '../image/strip.js';
import type { Workspace } from '../kernels/workspace.js';

/** What becomes of a frame's region before the next frame: it stays, turns transparent, or is as it was before. */
export type Disposal = 'keep' | 'clear' | 'restore';

/** Where and how a frame is drawn. The region lies inside the canvas. */
export interface Placement extends Region {
  /** Whether the frame is laid over the canvas, or else replaces its pixels. */
  readonly blend: boolean;
  readonly disposal: Disposal;
}

/** Composes the frames of an animation. Its shape has alpha, and it starts out transparent. */
export class Canvas {
  static memory(shape: Shape): number {
    return 2 * stripBytes(shape, shape.height);
  }

  readonly pixels: Strip;
  private readonly saved: Strip;
  private last?: Placement;

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: Shape,
  ) {
    this.pixels = allocateStrip(workspace, shape, shape.height);
    this.saved = allocateStrip(workspace, shape, shape.height);
  }

  /** Disposes of the frame before, and draws rows that have the canvas's layout and the placement's size. */
  async draw(strips: Strips, placement: Placement): Promise<void> {
    const { workspace, shape } = this;
    const blendRow = shape.layout === 'float' ? workspace.kernels.blendFloats : workspace.kernels.blendBytes;
    if (this.last) this.dispose(this.last);
    this.last = placement;
    const target = this.part(this.pixels, placement);
    const bytes = placement.width * pixelBytes(shape);
    if (placement.disposal === 'restore') copyRows(workspace, target, this.saved, bytes);
    let top = 0;
    for await (const strip of strips) {
      if (!placement.blend) copyRows(workspace, strip, sliceRows(target, top, strip.rows), bytes);
      for (let row = 0; placement.blend && row < strip.rows; row++) {
        blendRow(rowAddress(strip, row), placement.width, shape.channels, rowAddress(target, top + row));
      }
      top += strip.rows;
    }
  }

  private dispose(placement: Placement): void {
    const target = this.part(this.pixels, placement);
    const bytes = placement.width * pixelBytes(this.shape);
    if (placement.disposal === 'restore')
      copyRows(this.workspace, sliceRows(this.saved, 0, target.rows), target, bytes);
    for (let row = 0; placement.disposal === 'clear' && row < target.rows; row++) {
      this.workspace.bytes.fill(0, rowAddress(target, row), rowAddress(target, row) + bytes);
    }
  }

  private part(block: Strip, { x, y, height }: Region): Strip {
    return { address: rowAddress(block, y) + x * pixelBytes(this.shape), stride: block.stride, rows: height };
  }
}
