import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import type { Bands } from '../../../image/planar.js';
import type { Strips } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { Flag } from '../riff.js';
import type { CodedImage } from './container.js';
import { LossyEncoder, type LossySettings } from './lossy/index.js';

export async function encodeOpaque(
  bands: Bands,
  size: Size,
  workspace: Workspace,
  job: Job,
  settings: LossySettings,
): Promise<CodedImage> {
  const data = await new LossyEncoder(workspace, job, size).encodeBands(bands, size, settings);
  return { chunks: [{ type: 'VP8 ', data }], flags: 0 };
}

/** From RGBA. Alpha is kept exactly, and left out if every pixel is opaque. */
export async function encodeTranslucent(
  strips: Strips,
  size: Size,
  workspace: Workspace,
  job: Job,
  settings: LossySettings,
): Promise<CodedImage> {
  const { AlphaWriter } = await import('./alpha.js');
  const alphaWriter = new AlphaWriter(workspace, job, size, settings.effort);
  async function* tapped(): Strips {
    for await (const strip of strips) {
      alphaWriter.add(strip);
      yield strip;
    }
  }
  const data = await new LossyEncoder(workspace, job, size).encodePixels(tapped(), size, 4, settings);
  const colour = { type: 'VP8 ', data };
  const alpha = await alphaWriter.finish();
  return alpha ? { chunks: [alpha, colour], flags: Flag.alpha } : { chunks: [colour], flags: 0 };
}
