// Flat colours and hard edges often take fewer bytes as a GIF than as a lossy animation, and nothing short of
// encoding tells. So the first frames are held and written in both formats.

import { hasAlpha } from '../../image/picture.js';
import { collectRaster, rasterBytes, type Raster } from '../../image/raster.js';
import { imageOfFrames, imageOfRasters } from '../opening/input-image.js';
import { stripsOfPass } from '../running/render.js';
import { chunksOf, encode, encodeWithin, lengthOf, type EncodeTask, type Written } from './encode.js';

/** So many frames are tried first. A rival that is `HOPELESS` times as large on them is dropped, as it is for video. */
const SAMPLE_FRAMES = 2;
const HOPELESS = 1.5;

/** Frames are held until they have this many pixels. A longer animation is judged by that much of it. */
const HELD_PIXELS = 2 ** 22;

interface Trial {
  readonly task: EncodeTask;
  readonly chunks: Uint8Array[];
}

/** A GIF's pixels are clear or opaque, so it would make smooth outlines jagged. */
function isTranslucent({ shape, data }: Raster): boolean {
  for (let at = shape.channels - 1; hasAlpha(shape) && at < data.length; at += shape.channels)
    if (data[at] > 0 && data[at] < 255) return true;
  return false;
}

/** The rival's file of `frames`, unless that is more than `handicap` times as large as the planned one. */
async function compete(
  frames: readonly Raster[],
  planned: EncodeTask,
  rival: EncodeTask,
  handicap: number,
): Promise<Trial> {
  const held = { image: imageOfRasters(frames, planned.image.header), pass: { ...planned.pass, steps: [] } };
  const chunks: Uint8Array[] = [];
  for await (const chunk of encode({ ...planned, ...held })) chunks.push(chunk);
  const smaller = await encodeWithin({ ...rival, ...held }, handicap * lengthOf(chunks));
  return smaller ? { task: rival, chunks: smaller } : { task: planned, chunks };
}

/** Writes an animation as planned or as its rival, whichever is smaller. Its frames are decoded only once. */
export async function writeSmallerAnimation(planned: EncodeTask, rival: EncodeTask): Promise<Written> {
  const { image, pass, session } = planned;
  const pipeline = stripsOfPass(image, pass, session, { layout: 'bytes' });
  const { shape } = pipeline;
  const coming = session.inWorkspace(pipeline.memory + rasterBytes(shape), async function* (workspace) {
    for await (const { strips, delay } of pipeline.frames(workspace))
      yield await collectRaster(workspace, shape, strips, delay);
  });
  session.onClose(() => coming.return(undefined));

  const held: Raster[] = [];
  /** Tells whether the animation has ended. */
  async function hold(count: number): Promise<boolean> {
    while (held.length < count) {
      const next = await coming.next();
      if (next.done) return true;
      await session.reserve(rasterBytes(shape), 'choosing the format of an animation');
      held.push(next.value);
    }
    return false;
  }
  async function* all(): AsyncIterable<Raster> {
    yield* held.splice(0);
    yield* coming;
  }
  const streamed = (task: EncodeTask): Written => ({
    format: task.format,
    body: encode({ ...task, image: imageOfFrames(shape, all, image.header), pass: { ...pass, steps: [] } }),
  });

  const isShort = await hold(SAMPLE_FRAMES);
  if (held.some(isTranslucent)) return streamed(planned);
  if (!isShort && (await compete(held, planned, rival, HOPELESS)).task === planned) return streamed(planned);
  const isWhole = await hold(HELD_PIXELS / (shape.width * shape.height));
  const { task, chunks } = await compete(held, planned, rival, 1);
  return isWhole ? { format: task.format, body: chunksOf(chunks) } : streamed(task);
}
