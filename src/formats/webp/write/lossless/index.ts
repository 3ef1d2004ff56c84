import type { Job } from '../../../../image/job.js';
import type { Shape, Size } from '../../../../image/picture.js';
import { allocateStrip, gatherStrips, type Strips } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import type { Chunk } from '../../riff.js';
import { LosslessEncoder } from './encoder.js';

/** A `VP8L` chunk with exactly these RGBA pixels, even the colours under clear alpha. */
export async function encodeLossless(
  strips: Strips,
  { width, height }: Size,
  workspace: Workspace,
  job: Job,
  effort?: number,
): Promise<Chunk> {
  const shape: Shape = { width, height, channels: 4, depth: 8, layout: 'bytes' };
  const pixels = { ...allocateStrip(workspace, shape, height), width };
  await gatherStrips(workspace, shape, strips, pixels);
  return {
    type: 'VP8L',
    data: await new LosslessEncoder(workspace, job, shape, effort).encodePixels(pixels),
  };
}
