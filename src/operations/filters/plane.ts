import type { Shape } from '../../image/picture.js';
import type { Plane } from '../../image/planar.js';
import { allocateStrip, rowAddress, stripBytes, type Strip } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { PlaneStage, RowFilter } from '../step.js';
import type { LaggingFilter, LineFilter, LineFunction } from './lines.js';

class PlaneFilter implements RowFilter {
  ready = false;
  private readonly widened: number;
  private readonly filterLine: LineFunction;
  private results: Iterator<number, unknown> = [].values();
  private result = 0;
  private y = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly lines: Shape,
    filter: LineFilter,
  ) {
    this.widened = allocateStrip(workspace, lines, 1).address;
    this.filterLine = filter.start(workspace);
  }

  accept(strip: Strip, row: number): void {
    this.workspace.kernels.widenLine(rowAddress(strip, row), this.lines.width, this.widened);
    this.results = this.filterLine(this.widened, this.y++)[Symbol.iterator]();
    this.advance();
  }

  emit(to: number): void {
    this.workspace.kernels.narrowLine(this.result, this.lines.width, to);
    this.advance();
  }

  private advance(): void {
    const next = this.results.next();
    this.ready = !next.done;
    if (!next.done) this.result = next.value;
  }
}

/** Runs a filter of lines on one plane of bytes. */
export function filterPlane(
  { width, height }: Plane,
  filterFor: (lines: Shape) => LaggingFilter,
): PlaneStage {
  const lines: Shape = { width, height, channels: 1, depth: 8, layout: 'float' };
  const filter = filterFor(lines);
  return {
    memory: filter.memory + stripBytes(lines, 1),
    lag: filter.lag,
    start: (workspace) => new PlaneFilter(workspace, lines, filter),
  };
}
