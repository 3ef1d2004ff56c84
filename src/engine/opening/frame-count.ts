import { ByteQueue } from '../../image/byte-queue.js';
import type { Picture } from '../../image/picture.js';
import { checkOutputPixels } from '../planning/pass.js';
import type { FrameRange } from '../recipe.js';
import type { JobSession } from '../session.js';
import { checkFrames, type InputImage } from './input-image.js';

export interface WantedFrames {
  readonly range: FrameRange;
  /** The largest picture that is made of each. */
  readonly largest: Picture;
  /** If not, an animation that does not state its length is held to the limits only as its frames go by. */
  readonly mayReadAhead: boolean;
}

/** Holds all the wanted frames of an animation to the limits before any is drawn, so that a refusal precedes all output. */
export async function countFrames(
  image: InputImage,
  { range: { first, last }, largest, mayReadAhead }: WantedFrames,
  session: JobSession,
): Promise<InputImage> {
  const { header } = image;
  const { width, height, frames } = header;
  if (!header.animated || header.oneFrameOnly || last === 0) return image;

  // The first frame's pixels were counted when the file was opened.
  let counted = 1;
  function admit(count: number): void {
    checkFrames(count, header, session.limits);
    const finding = `The image has at least ${count} frames of ${width}x${height}`;
    if (!image.pixelsCounted) session.countPixels((count - counted) * width * height, finding);
    counted = count;
    checkOutputPixels(largest, count - first, session.limits);
  }

  if (frames !== undefined) {
    // A frame that does not exist is the query's fault, whatever the limits are.
    if (first >= frames) return image;
    admit(Math.min(frames, last + 1));
  } else if (image.scanFrames && mayReadAhead) {
    const queue = new ByteQueue(session);
    session.onClose(() => queue.close());
    for await (const count of image.scanFrames(queue)) {
      admit(count);
      if (count > last) break;
    }
  } else return image;
  return { ...image, pixelsCounted: true };
}
