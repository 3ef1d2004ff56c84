import { ByteReader } from '../../image/byte-reader.js';
import { unsupported } from '../../image/errors.js';
import type { Job } from '../../image/job.js';
import { orientedSize } from '../../image/orientation.js';
import type { Size } from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import { withChannels } from '../../operations/steps/channels.js';
import { orientBy, resampleTo } from '../../operations/steps/geometry.js';
import { inSequence } from '../../operations/steps/sequence.js';
import { renderPass } from '../running/render.js';
import type { JobSession } from '../session.js';
import { withColour } from './colour.js';
import { openInputImage, pictureOf, selectFrames } from './input-image.js';

/** A compressed drawing can hold itself. */
const MAX_NESTING = 4;

const nesting = new WeakMap<Job, number>();

/** The body of `Job.decodeEmbedded`. */
export async function decodeEmbedded(
  session: JobSession,
  file: Uint8Array,
  sizeFor: (natural: Size, vector: boolean) => Size,
): Promise<Raster> {
  const depth = nesting.get(session) ?? 0;
  if (depth >= MAX_NESTING) throw unsupported(`Pictures lie within each other more than ${depth} deep.`);
  nesting.set(session, depth + 1);
  try {
    const opened = await openInputImage(new ByteReader([file], () => session.pause()), session);
    const image = selectFrames(await withColour(opened, session), { first: 0, last: 0 }, session);
    const { orientation, vector = false } = image.header;
    const stored = pictureOf(image);
    const size = sizeFor(orientedSize(stored, orientation), vector);
    // A drawing has no pixels until it is given a size.
    if (vector)
      session.countPixels(size.width * size.height, `An embedded drawing is ${size.width}x${size.height}`);
    const steps = inSequence(
      stored,
      (picture) => orientBy(picture, orientation),
      (upright) => resampleTo(upright, size),
      (scaled) => withChannels(scaled, 4),
    );
    const pass = { steps, output: steps.at(-1)?.output ?? stored, unclamped: false };
    const [raster] = await renderPass(image, pass, session, 'bytes');
    return raster;
  } finally {
    nesting.set(session, depth);
  }
}
