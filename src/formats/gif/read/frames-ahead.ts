import { IMAGE_RECORD_BYTES, type GifParser, type StoredImage } from './structure.js';

/** Enough for a thousand frames that are next to empty. */
export const READ_AHEAD_BYTES = 1 << 20;

const costOf = (images: readonly StoredImage[]): number =>
  images.reduce((sum, { data }) => sum + data.length + IMAGE_RECORD_BYTES, 0);

/**
 * The frames that the parser has yet to read, each with how many are known to follow it. Under duplex they
 * have not been counted, so only reading ahead lets a small file with too many be refused before they are drawn.
 */
export async function* framesAhead(
  parser: GifParser,
): AsyncGenerator<{ images: StoredImage[]; following: number }> {
  const queue: StoredImage[][] = [];
  let queuedBytes = 0;
  let failure: Error | undefined;
  for (;;) {
    try {
      while (!failure && parser.upcoming && queuedBytes < READ_AHEAD_BYTES) {
        const images = await parser.readFrame();
        if (images.length > 0) queue.push(images);
        queuedBytes += costOf(images);
      }
    } catch (error) {
      // Damage counts only if the frame that has it is wanted.
      failure = error as Error;
    }
    const images = queue.shift();
    if (!images) break;
    queuedBytes -= costOf(images);
    yield { images, following: queue.length };
  }
  if (failure) throw failure;
}
