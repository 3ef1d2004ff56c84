// CDEF, super-resolution and loop restoration, for a stripe of 64 rows (sections 7.15 to 7.17). They read the strip and
// never change it, so the rows around a stripe are still there as the loop filter left them.
import { copyRows, rowAddress, sliceRows, type Strip } from '../../../../image/strip.js';
import type { FrameTask } from './frame-task.js';
import { roundUp, samplesBefore } from './geometry.js';
import { HELD_ROWS, STRIPE_MARGIN, STRIPE_SET } from './memory.js';

/** A filter's call covers at most so many columns. */
const TURN_COLUMNS = 2048;

export async function inTurns(
  { job }: FrameTask,
  width: number,
  work: (left: number, right: number) => void,
): Promise<void> {
  for (let left = 0; left < width; left += TURN_COLUMNS) {
    work(left, Math.min(left + TURN_COLUMNS, width));
    await job.pause();
  }
}

/** Marks what lies outside the frame for CDEF, in the strip that begins with the row `top`. */
export function fenceStrip(
  { workspace: { kernels }, header: { size }, geometry, strip }: FrameTask,
  top: number,
): void {
  for (const [index, plane] of strip.entries()) {
    const { x, y } = geometry.shifts[index];
    const fence = (first: number, rows: number, isWhole: boolean): void =>
      kernels.av1FenceRows(rowAddress(plane, first), plane.stride, (4 * size.columns) >> x, rows, isWhole);
    const rows = (4 * size.rows - top) >> y;
    fence(-HELD_ROWS, HELD_ROWS + plane.rows, false);
    if (top === 0) fence(-2, 2, true);
    if (rows <= plane.rows) fence(rows, 2, true);
  }
}

/** Gives a plane's stripe, which begins with its row `first`, the rows above and below that restoration reads. */
function addMargins(
  { workspace }: FrameTask,
  source: Strip,
  stripe: Strip,
  first: number,
  height: number,
  bytes: number,
): void {
  const { rows } = stripe;
  const copy = (from: number, row: number): void =>
    void workspace.bytes.copyWithin(rowAddress(stripe, row), from, from + bytes);
  for (let distance = 1; distance <= STRIPE_MARGIN; distance++) {
    const reach = Math.min(distance, 2);
    const below = Math.min(rows - 1 + reach, height - 1 - first);
    copy(first > 0 ? rowAddress(source, -reach) : stripe.address, -distance);
    copy(rowAddress(below < rows ? stripe : source, below), rows - 1 + distance);
  }
}

/**
 * Filters the rows of luma from `first` to `end` with their chroma, out of the strip that begins with the row
 * `top`.
 */
export async function filterStripe(
  task: FrameTask,
  top: number,
  first: number,
  end: number,
): Promise<Strip[]> {
  const { workspace, header, geometry, blocks, filters } = task;
  const { kernels } = workspace;
  const { size } = header;
  const settings = blocks.settings.address;
  const sources = geometry.rowsOf(task.strip, top, first, end);
  const [stripes, spares] = [0, geometry.bytesOf(STRIPE_SET)].map((offset) =>
    geometry.rowsOf(geometry.planesAt(blocks.stripes.address + offset, STRIPE_SET), first, first, end),
  );
  const codedWidths = geometry.shifts.map(({ x }) => (4 * size.columns) >> x);
  for (const [index, source] of sources.entries())
    copyRows(workspace, source, stripes[index], 2 * codedWidths[index]);
  if (filters.hasCdef) {
    const [luma, cb = luma, cr = luma] = stripes;
    await inTurns(task, size.codedWidth, (left, right) =>
      kernels.av1Cdef(
        settings,
        top / 4,
        first,
        roundUp(end, 8),
        left,
        right,
        luma.address,
        cb.address,
        cr.address,
      ),
    );
  }

  for (const [index, { x, y }] of geometry.shifts.entries()) {
    const isRestored = filters.restores && Boolean(header.restoration?.[index].type);
    const margin = isRestored ? STRIPE_MARGIN : 0;
    const { stride, rows } = stripes[index];
    const width = samplesBefore(size.width, x);
    const withMargins = (stripe: Strip): Strip => sliceRows(stripe, -margin, rows + 2 * margin);
    const swap = (): void => void ([stripes[index], spares[index]] = [spares[index], stripes[index]]);
    if (isRestored)
      addMargins(
        task,
        sources[index],
        stripes[index],
        first >> y,
        samplesBefore(size.height, y),
        2 * codedWidths[index],
      );
    if (size.codedWidth !== size.width) {
      const [from, to] = [withMargins(stripes[index]), withMargins(spares[index])];
      kernels.av1ExtendRows(from.address, stride, codedWidths[index], from.rows);
      await inTurns(task, width, (left, right) =>
        kernels.av1Upscale(
          from.address,
          to.address,
          stride,
          from.rows,
          samplesBefore(size.codedWidth, x),
          width,
          left,
          right,
          geometry.bitDepth,
        ),
      );
      swap();
    }
    if (!isRestored) continue;
    kernels.av1ExtendRows(withMargins(stripes[index]).address, stride, width, rows + 2 * margin);
    await inTurns(task, width, (left, right) =>
      kernels.av1Restore(
        settings,
        index,
        first >> y,
        rows,
        left,
        right,
        stripes[index].address,
        spares[index].address,
      ),
    );
    swap();
  }
  return stripes;
}
