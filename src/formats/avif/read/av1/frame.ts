// A frame from its tiles to its finished rows (section 7.4).
import { copyRows, sliceRows, type Strip } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { cellCountOf } from './frame-store.js';
import { hasStripes, type FrameTask, type Rows } from './frame-task.js';
import { roundUp, type Geometry } from './geometry.js';
import { previousSegmentsOf, storeSettings } from './kernel-frame.js';
import { CDF_BYTES, HELD_ROWS, LAG_ROWS, LINE_SET, MATRIX_BYTES, STRIPE_ROWS } from './memory.js';
import { fenceStrip, filterStripe, inTurns } from './stripes.js';
import { superblockRows } from './tile-rows.js';
import type { Unit, UnitReader } from './units.js';

/**
 * Copies 16-bit rows to planes with samples of the stream's own size. Block copy may read up to a multiple of 8
 * columns.
 */
export function packRows(
  workspace: Workspace,
  geometry: Geometry,
  width: number,
  from: readonly Strip[],
  to: readonly Strip[],
): void {
  for (const [index, plane] of from.entries()) {
    const samples = roundUp(width, 8) >> geometry.shifts[index].x;
    if (geometry.sampleBytes === 2) copyRows(workspace, plane, to[index], 2 * samples);
    else
      workspace.kernels.av1PackRows(
        plane.address,
        plane.stride,
        to[index].address,
        to[index].stride,
        samples,
        plane.rows,
      );
  }
}

function startFrame(task: FrameTask): void {
  const { workspace, header, blocks, primary, store } = task;
  const { bytes, kernels } = workspace;
  const { quantisers, segmentation } = header;
  const copy = (to: number, from: number, count: number): void =>
    void bytes.copyWithin(to, from, from + count);
  storeSettings(task);
  if (primary) copy(blocks.cdfs.address, primary.store.cdfs, CDF_BYTES);
  else kernels.av1DefaultCdfs(blocks.cdfs.address, quantisers.baseIndex);
  for (const [plane, level] of quantisers.matrixLevels.entries()) {
    if (level !== undefined)
      kernels.av1BuildMatrices(blocks.matrices.address + plane * MATRIX_BYTES, level, plane);
  }
  bytes.fill(0, blocks.cdefMap.address, blocks.cdefMap.address + blocks.cdefMap.bytes);
  if (!store) return;
  copy(store.cdfs, blocks.cdfs.address, CDF_BYTES);
  if (!segmentation.isEnabled || segmentation.updatesMap) return;
  const [previous, cells] = [previousSegmentsOf(task), cellCountOf(task.geometry)];
  if (previous) copy(store.segments, previous, cells);
  else bytes.fill(0, store.segments, store.segments + cells);
}

/** Copies so many of the strip's last rows. */
function keepLastRows(
  { workspace, geometry, header, strip }: FrameTask,
  count: number,
  to: readonly Strip[],
): void {
  for (const [index, plane] of strip.entries())
    copyRows(
      workspace,
      sliceRows(plane, plane.rows - count, count),
      to[index],
      (8 * header.size.columns) >> geometry.shifts[index].x,
    );
}

async function deblock(task: FrameTask, row: number): Promise<void> {
  const { workspace, header, blocks } = task;
  for (const plane of task.strip.keys()) {
    if (plane > 0 && header.loopFilter.levels[1 + plane] === 0) continue;
    await inTurns(task, header.size.codedWidth, (left, right) =>
      workspace.kernels.av1Deblock(blocks.settings.address, row, plane, left, right),
    );
  }
}

/** Yields the frame's rows from the top. If it has a store, they are there too. `unit` had its header. */
export async function* decodeFrame(task: FrameTask, units: UnitReader, unit: Unit): AsyncGenerator<Rows> {
  const { workspace, geometry, header, filters, strip, store } = task;
  const { width, height } = header.size;
  const isStriped = hasStripes(header, filters);
  const lag = isStriped || filters.deblocks ? LAG_ROWS : 0;
  const rowsAbove = geometry.planesAt(task.blocks.rowAbove.address, LINE_SET);
  const heldRows = strip.map((plane) => sliceRows(plane, -HELD_ROWS, HELD_ROWS));
  startFrame(task);
  for await (const row of superblockRows(task, units, unit)) {
    const top = 4 * row;
    const bottom = top + header.sequence.superblock;
    keepLastRows(task, 1, rowsAbove);
    if (filters.deblocks) await deblock(task, row);
    if (filters.hasCdef) fenceStrip(task, top);
    for (let start = top - lag; start < (bottom < height ? bottom - lag : height); start += STRIPE_ROWS) {
      const [first, end] = [Math.max(start, 0), Math.min(start + STRIPE_ROWS, height)];
      const planes = isStriped
        ? await filterStripe(task, top, first, end)
        : geometry.rowsOf(strip, top, first, end);
      if (store) packRows(workspace, geometry, width, planes, geometry.rowsOf(store.planes, 0, first, end));
      yield { top: first, planes };
    }
    if (lag) keepLastRows(task, HELD_ROWS, heldRows);
  }
}
