// Resamples one plane a strip at a time. What the kernel for that cannot do is left to resampler.ts, row by row.
import { rowAddress, type Strip } from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { byRows, type StripFilter } from './lanes.js';
import { measure, type ResamplePlan, type Sizes } from './resample-plan.js';
import { isChromaUpsampling, Resampler } from './resampler.js';
import { extentOf, isIdentity, paddedTaps, weightTable, type Axis } from './weights.js';

/** For a plane that already has the wanted grid. */
function copying({ kernels }: Workspace, { across, down }: ResamplePlan): StripFilter {
  let [top, done] = [0, 0];
  return (strip, ring) => {
    const end = Math.min(top + strip.rows - down.start, down.count);
    while (done < end) {
      const rows = Math.min(end - done, ring.rows - (done % ring.rows));
      const from = rowAddress(strip, done + down.start - top) + across.start;
      kernels.copyRows(
        from,
        strip.stride,
        rowAddress(ring, done % ring.rows),
        ring.stride,
        across.count,
        rows,
      );
      done += rows;
    }
    top += strip.rows;
    return done;
  };
}

function inKernel(workspace: Workspace, { across, down }: ResamplePlan, sizes: Sizes): StripFilter {
  const [columns, rows] = [weightTable(across, 'across', 'bytes'), weightTable(down, 'down', 'bytes')];
  const { first, end } = extentOf(down);
  const resampler = {
    sourceRow: -first,
    sourceRows: end - first,
    outputRow: 0,
    outputRows: down.count,
    left: extentOf(across).first,
    width: sizes.width,
    span: sizes.span,
    outputWidth: across.count,
    ring: workspace.allocate(sizes.slots * sizes.pairBytes),
    slots: sizes.slots,
    pairBytes: sizes.pairBytes,
    held: workspace.allocate(sizes.width),
    line: workspace.allocate(sizes.lineBytes),
    outputLine: workspace.allocate(sizes.outputLineBytes),
    rowStarts: workspace.store(rows.starts),
    rowEnds: workspace.store(rows.ends),
    rowWeights: workspace.store(rows.weights),
    rowTaps: paddedTaps(down, 'down'),
    columnStarts: workspace.store(columns.starts),
    columnWeights: workspace.store(columns.weights),
    columnTaps: paddedTaps(across, 'across'),
  };
  const fields = Object.values(resampler);
  const state = workspace.allocate(4 * fields.length);
  workspace.ints.set(fields, state / 4);
  const { resamplePlaneRows } = workspace.kernels;
  return (strip: Strip, ring: Strip) =>
    resamplePlaneRows(state, strip.address, strip.stride, strip.rows, ring.address, ring.stride, ring.rows);
}

const copies = (axis: Axis): boolean =>
  isIdentity(axis) && axis.start >= axis.low && axis.start + axis.count <= axis.high;

export function createPlaneResampler(workspace: Workspace, plan: ResamplePlan): StripFilter {
  if (copies(plan.across) && copies(plan.down)) return copying(workspace, plan);
  const sizes = measure(plan);
  return sizes.carries > 0 || isIdentity(plan.across) || isChromaUpsampling(plan)
    ? byRows(new Resampler(workspace, plan))
    : inKernel(workspace, plan, sizes);
}
