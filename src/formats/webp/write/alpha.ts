import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import { rowAddress, type Strip } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Chunk } from '../riff.js';
import { LosslessEncoder } from './lossless/encoder.js';

/** Collects the alpha of a lossy picture as its rows pass, and codes it without loss. */
export class AlphaWriter {
  private readonly plane: number;
  private rows = 0;
  private opaque = true;

  constructor(
    private readonly workspace: Workspace,
    private readonly job: Job,
    private readonly size: Size,
    private readonly effort?: number,
  ) {
    this.plane = workspace.allocate(size.width * size.height);
  }

  /** Takes RGBA rows, from the top down. */
  add(strip: Strip): void {
    const { kernels } = this.workspace;
    const { width } = this.size;
    for (let row = 0; row < strip.rows; row++) {
      this.opaque &&= Boolean(kernels.vp8lIsOpaque(rowAddress(strip, row), width));
      kernels.vp8lTakeAlpha(rowAddress(strip, row), width, this.plane + width * this.rows++);
    }
  }

  /** The `ALPH` chunk, unless every pixel was opaque. */
  async finish(): Promise<Chunk | undefined> {
    if (this.opaque) return undefined;
    const encoder = new LosslessEncoder(this.workspace, this.job, this.size, this.effort);
    return { type: 'ALPH', data: await encoder.encodeAlpha(this.plane, this.size) };
  }
}
