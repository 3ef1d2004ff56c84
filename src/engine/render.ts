import type { InterleavedDecoder } from '../image/format.js';
import type { Layout } from '../image/picture.js';
import { collectRaster, rasterBytes, type Raster } from '../image/raster.js';
import { planStrips, type StripOptions } from './pipeline.js';
import type { JobSession } from './session.js';
import type { Source } from './source.js';
import { checkOutputPixels, largestPicture, type Pass } from './steps.js';

/** The strips of a pass, held to the limit on output pixels from the plan on and as frames go by. */
export function stripsOfPass(
  source: Source,
  pass: Pass,
  session: JobSession,
  wanted: Pick<StripOptions, 'layout' | 'subsampling'>,
): InterleavedDecoder {
  const largest = largestPicture(pass.steps, pass.output);
  checkOutputPixels(largest, 1, session.limits);
  const pipeline = planStrips(source, pass.steps, { job: session, unclamped: pass.unclamped, ...wanted });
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
  source: Source,
  pass: Pass,
  session: JobSession,
  layout?: Layout,
): Promise<Raster[]> {
  const pipeline = stripsOfPass(source, pass, session, { layout });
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
