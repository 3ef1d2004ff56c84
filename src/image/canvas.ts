import { pixelBytes, type Region, type Shape } from './picture.js';
import {
  allocateStrip,
  copyRows,
  rowAddress,
  sliceRows,
  stripBytes,
  type Strip,
  type Strips,
} from './strip.js';
import type { Workspace } from '../workspace/workspace.js';

/** What becomes of a frame's region before the next frame: it stays, turns transparent, or is as it was before. */
export type Disposal = 'keep' | 'clear' | 'restore';

/** Where a frame is drawn. The region lies inside the canvas. */
export interface Spot extends Region {
  readonly disposal: Disposal;
}

export interface Placement extends Spot {
  /** Whether the frame is laid over the canvas, or else replaces its pixels. */
  readonly blend: boolean;
}

/** A rectangle of a whole frame. */
export function partOf(frame: Strip, shape: Shape, { x, y, height }: Region): Strip {
  return { address: rowAddress(frame, y) + x * pixelBytes(shape), stride: frame.stride, rows: height };
}

export function clearPart(workspace: Workspace, frame: Strip, shape: Shape, region: Region): void {
  const part = partOf(frame, shape, region);
  for (let row = 0; row < part.rows; row++) {
    const start = rowAddress(part, row);
    workspace.bytes.fill(0, start, start + region.width * pixelBytes(shape));
  }
}

/** Composes the frames of an animation. Its shape has alpha, and it starts out transparent. */
export class Canvas {
  /** Half as much will do if no frame is to be restored. */
  static memory(shape: Shape): number {
    return 2 * stripBytes(shape, shape.height);
  }

  readonly pixels: Strip;
  private saved?: Strip;
  private last?: Spot;

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: Shape,
  ) {
    this.pixels = allocateStrip(workspace, shape, shape.height);
  }

  /** Disposes of the frame before, and gives the rows for the next to be drawn on. */
  prepare(spot: Spot): Strip {
    const { workspace, shape } = this;
    this.dispose();
    this.last = spot;
    const target = partOf(this.pixels, shape, spot);
    if (spot.disposal === 'restore') {
      this.saved ??= allocateStrip(workspace, shape, shape.height);
      copyRows(workspace, target, this.saved, spot.width * pixelBytes(shape));
    }
    return target;
  }

  /** Draws rows that have the canvas's layout and the placement's size, as the next frame. */
  async draw(strips: Strips, placement: Placement): Promise<void> {
    const { workspace, shape } = this;
    const blendRow = shape.layout === 'float' ? workspace.kernels.blendFloats : workspace.kernels.blendBytes;
    const target = this.prepare(placement);
    const bytes = placement.width * pixelBytes(shape);
    let top = 0;
    for await (const strip of strips) {
      if (!placement.blend) copyRows(workspace, strip, sliceRows(target, top, strip.rows), bytes);
      for (let row = 0; placement.blend && row < strip.rows; row++) {
        blendRow(rowAddress(strip, row), placement.width, shape.channels, rowAddress(target, top + row));
      }
      top += strip.rows;
    }
  }

  /** Does what the last frame asked for, once. */
  dispose(): void {
    const { workspace, shape, pixels, saved, last } = this;
    this.last = undefined;
    if (last?.disposal === 'clear') clearPart(workspace, pixels, shape, last);
    if (last?.disposal === 'restore' && saved) {
      const bytes = last.width * pixelBytes(shape);
      copyRows(workspace, sliceRows(saved, 0, last.height), partOf(pixels, shape, last), bytes);
    }
  }
}
