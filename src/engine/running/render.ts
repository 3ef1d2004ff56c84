import type { StripPipeline } from '../../image/pipeline.js';
import type { Layout } from '../../image/picture.js';
import { collectRaster, rasterBytes, type Raster } from '../../image/raster.js';
import { discard } from '../../library-codecs/discard.js';
import type { PlanContext } from '../../operations/operation.js';
import type { Step } from '../../operations/step.js';
import { withoutOvershoot } from '../planning/overshoot.js';
import { drawnLarger } from '../planning/redraw.js';
import { planStrips, type StripOptions } from '../planning/pipeline.js';
import type { JobSession } from '../session.js';
import { imageOfRasters, pictureOf, type InputImage } from '../opening/input-image.js';
import { checkOutputPixels, largestPicture, planPass, type Pass } from '../planning/pass.js';

/** The pass that feeds the encoder, with its input. */
export interface LastPass {
  readonly image: InputImage;
  readonly pass: Pass;
  /** The steps that made `image` of the request's input. */
  readonly earlier?: readonly Step[];
}

/** The strips of a pass, held to the limit on output pixels from the plan on and as frames go by. */
export function stripsOfPass(
  image: InputImage,
  pass: Pass,
  session: JobSession,
  wanted: Pick<StripOptions, 'layout' | 'subsampling'>,
): StripPipeline {
  const largest = largestPicture(pass.steps, pass.output);
  checkOutputPixels(largest, 1, session.limits);
  const pipeline = planStrips(image, pass.steps, { job: session, unclamped: pass.unclamped, ...wanted });
  return {
    ...pipeline,
    async *frames(workspace) {
      let count = 0;
      for await (const frame of pipeline.frames(workspace)) {
        checkOutputPixels(largest, ++count + (frame.following ?? 0), session.limits);
        yield frame;
      }
    },
  };
}

/** Runs a pass and keeps its frames in memory. */
export async function renderPass(
  image: InputImage,
  pass: Pass,
  session: JobSession,
  layout?: Layout,
): Promise<Raster[]> {
  const pipeline = stripsOfPass(image, pass, session, { layout });
  const rasters: Raster[] = [];
  const collected = session.inWorkspace(pipeline.memory, async function* (workspace) {
    for await (const { strips, delay } of pipeline.frames(workspace)) {
      await session.reserve(rasterBytes(pipeline.shape), 'whole frames');
      yield await collectRaster(workspace, pipeline.shape, strips, delay);
    }
  });
  for await (const raster of collected) rasters.push(raster);
  return rasters;
}

/** Runs every pass that ends in a look at the pixels, and gives the last one unrun, with its input. */
export async function runToLastPass(
  input: InputImage,
  first: Pass,
  context: PlanContext,
  session: JobSession,
): Promise<LastPass> {
  let [image, planned] = [input, first];
  let earlier: readonly Step[] = [];
  for (;;) {
    const steps = planned.seeksExtremes ? withoutOvershoot(planned.steps, earlier) : planned.steps;
    // A drawing is drawn again if that spares enlarging the frames of the last pass.
    const redrawn =
      input.header.vector && !earlier.some(({ kind }) => kind === 'resample')
        ? drawnLarger(pictureOf(input), [...earlier, ...steps], session.limits)
        : undefined;
    if (redrawn) [image, earlier] = [input, []];
    const pass = { ...planned, steps: redrawn ?? steps };
    if (!pass.next) return { image, pass, earlier };

    const rasters = await renderPass(image, pass, session);
    session.onClose(async () => rasters.forEach(({ data }) => discard(data)));
    const decided = await pass.next.measure.decide(rasters, session);
    const next = planPass(pass.output, decided, pass.next.calls, context);
    checkOutputPixels(largestPicture(next.steps, next.output), rasters.length, session.limits);
    planned = { ...next, unclamped: next.unclamped || pass.unclamped };
    image = imageOfRasters(rasters, image.header);
    earlier = [...earlier, ...pass.steps];
  }
}
