import { SharpHalver } from '../../../../colour/sharp-chroma.js';
import type { Chunks } from '../../../../image/format.js';
import type { Job } from '../../../../image/job.js';
import type { Bands } from '../../../../image/planar.js';
import { sliceRows, STRIP_ROWS } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import type { BlockQuantiser, FrameLayout } from '../frame.js';
import { frameSegments } from '../headers.js';
import { storeZigzagMasks } from '../quantiser.js';
import { sightOf } from './eye.js';
import { HeldPlane } from './held-plane.js';
import type { LooksPlan } from './plan.js';
import { PlaneQuantiser } from './quantiser.js';
import { bearsHalving, tuneForPicture, tuneForTypical } from './target.js';

/** All that is decided before the frame header, and the means to get the blocks. */
interface Decisions extends BlockQuantiser {
  readonly frame: FrameLayout;
  readonly quantisers: readonly PlaneQuantiser[];
  readonly bands: Bands;
}

function quantisersFor(
  { components }: FrameLayout,
  planes: readonly HeldPlane[],
  workspace: Workspace,
): PlaneQuantiser[] {
  const masks = storeZigzagMasks(workspace);
  return components.map(
    (component, index) => new PlaneQuantiser(workspace, planes[index], sightOf(component), masks),
  );
}

async function* bandsOf(planes: readonly HeldPlane[], job: Job): Bands {
  for (let top = 0; top < planes[0].plane.height; top += STRIP_ROWS) {
    yield planes.map((held) => {
      const first = top / held.plane.stepY;
      return sliceRows(held, first, Math.min(STRIP_ROWS / held.plane.stepY, held.plane.height - first));
    });
    await job.pause();
  }
}

async function fill(planes: readonly HeldPlane[], bands: Bands, job: Job): Promise<void> {
  for await (const band of bands) {
    for (const [index, strip] of band.entries()) planes[index].append(strip);
    await job.pause();
  }
  for (const plane of planes) plane.countDetail();
}

/** Luma is corrected in place, since the halver gives no row before it has taken it. */
async function halve(
  full: readonly HeldPlane[],
  { components }: FrameLayout,
  workspace: Workspace,
  job: Job,
): Promise<HeldPlane[]> {
  const [luma] = full;
  const planes = [luma, ...components.slice(1).map(({ plane }) => new HeldPlane(workspace, plane))];
  luma.rows = 0;
  await fill(planes, new SharpHalver(workspace, luma.plane.width).halve(bandsOf(full, job), luma.plane), job);
  return planes;
}

/** Reads the whole picture, and fits the subsampling and the steps to it. */
async function decideForPicture(
  plan: LooksPlan,
  bands: Bands,
  workspace: Workspace,
  job: Job,
): Promise<Decisions> {
  let { frame } = plan;
  let planes = frame.components.map(({ plane }) => new HeldPlane(workspace, plane));
  await fill(planes, bands, job);
  if (plan.halved && bearsHalving(planes, plan.quality)) {
    frame = plan.halved;
    planes = await halve(planes, frame, workspace, job);
  }
  const quantisers = quantisersFor(frame, planes, workspace);
  const scratch = workspace.allocate(planes[0].scratchBytes);
  for (const { held, sight } of quantisers) {
    held.weigh(sight.masking, scratch, held === planes[0] ? undefined : planes[0]);
    await job.pause();
  }
  await tuneForPicture(quantisers, plan.quality, job);
  return {
    frame,
    quantisers,
    bands: bandsOf(planes, job),
    quantise({ address, stride, rows }, { id }, to) {
      quantisers[id - 1].quantise((address - planes[id - 1].address) / stride, rows, to);
    },
  };
}

/** Takes the steps that suit a typical photograph, and looks at each band as it comes. */
function decideForStream({ frame, quality }: LooksPlan, bands: Bands, workspace: Workspace): Decisions {
  const planes = frame.components.map(
    ({ plane }) => new HeldPlane(workspace, plane, STRIP_ROWS / plane.stepY),
  );
  const quantisers = quantisersFor(frame, planes, workspace);
  const scratch = workspace.allocate(planes[0].scratchBytes);
  tuneForTypical(quantisers, quality);
  return {
    frame,
    quantisers,
    bands,
    quantise(strip, { id }, to) {
      const quantiser = quantisers[id - 1];
      quantiser.held.rows = 0;
      quantiser.held.append(strip);
      quantiser.held.weigh(quantiser.sight.masking, scratch, id === 1 ? undefined : planes[0]);
      quantiser.quantise(0, strip.rows, to);
    },
  };
}

/** The frame header and the scans. */
export async function* encodeByLooks(plan: LooksPlan, bands: Bands, workspace: Workspace, job: Job): Chunks {
  const decisions = plan.held
    ? await decideForPicture(plan, bands, workspace, job)
    : decideForStream(plan, bands, workspace);
  const steps = decisions.quantisers.map((quantiser) => quantiser.steps);
  yield frameSegments(decisions.frame, steps, plan.progressive);
  yield* plan.writerFor(decisions.frame).write(decisions.bands, decisions, workspace);
}
