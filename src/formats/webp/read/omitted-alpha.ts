import { ByteReader } from '../../../image/byte-reader.js';
import { TruncatedError } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import { Workspace } from '../../../workspace/workspace.js';
import { LOSSLESS_HEAD_BYTES } from '../riff.js';
import { LosslessDecoder } from './lossless.js';
import { ShortDataError, Span } from './span.js';

/** Enough for the transforms and codes of most files. Each further look takes four times as much. */
const FIRST_LOOK_BYTES = 64 * 1024;

/**
 * A lossless header's flag for alpha is only a hint, so this reads the transforms and codes to see whether they
 * can make a pixel that is not opaque. It consumes nothing. Data that ends too soon is left for decoding to meet.
 */
export async function mayHaveAlpha(data: Span, size: Size, job: Job): Promise<boolean> {
  const memory = LosslessDecoder.memory(size);
  await job.reserve(memory, "the WebP's codes");
  const workspace = Workspace.acquire(memory);
  try {
    const decoder = new LosslessDecoder(workspace, size, job);
    for (let wanted = FIRST_LOOK_BYTES; ; wanted *= 4) {
      await job.reserve(Math.min(wanted, data.left), "the WebP's codes");
      const start = (await data.peek(wanted)).subarray(LOSSLESS_HEAD_BYTES);
      try {
        await decoder.start(new Span(new ByteReader([start]), start.length), size);
        return !decoder.opaque;
      } catch (error) {
        if (!(error instanceof ShortDataError) || wanted >= data.left) throw error;
      }
    }
  } catch (error) {
    if (error instanceof TruncatedError || error instanceof ShortDataError) return false;
    throw error;
  } finally {
    workspace.release();
  }
}
