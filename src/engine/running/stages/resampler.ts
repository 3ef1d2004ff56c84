import type { Layout } from '../../../image/picture.js';
import { rowAddress, type Strip } from '../../../image/strip.js';
import type { Kernels, Workspace } from '../../../workspace/workspace.js';
import { FILTERS } from '../../../operations/steps/filters.js';
import {
  extentOf,
  isIdentity,
  maxTaps,
  paddedTaps,
  weightTable,
  type Axis,
  type WeightTable,
} from './weights.js';

/** A filter taller than this many pairs of rows is summed in instalments, so memory does not follow the height. */
const MAX_RING_PAIRS = 48;

export interface ResamplePlan {
  readonly across: Axis;
  readonly down: Axis;
  readonly layout: Layout;
  readonly channels: number;
  readonly alpha: boolean;
}

/** Takes source rows one at a time, and gives each output row as soon as it can be made. */
export interface RowResampler {
  /** Starts a frame. */
  reset(): void;
  /** Takes row `row` of the strip. All output that is `ready` must be taken before the next row. */
  accept(strip: Strip, row: number): void;
  readonly ready: boolean;
  emit(to: number): void;
}

const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** The sizes of a resampler's buffers. The kernels' comments say what pairs and lines are. */
function measure({ across, down, layout, channels }: ResamplePlan) {
  const columns = extentOf(across);
  const width = columns.end - columns.first;
  const sampleBytes = layout === 'float' ? 4 : 2;
  const span = roundUp(width, 32);
  const outputSpan = roundUp(across.count, 16);
  const lineBytes = span * channels * sampleBytes;
  const pairs = paddedTaps(down, 'down') / 2;
  const unfinishedRows = Math.min(Math.ceil((maxTaps(down) + 2) / down.step) + 1, down.count);
  const carries = pairs > MAX_RING_PAIRS + unfinishedRows ? unfinishedRows : 0;
  return {
    width,
    sampleBytes,
    pixelBytes: channels * (layout === 'float' ? 4 : 1),
    span,
    outputSpan,
    // The horizontal pass reads padded taps past the end.
    lineBytes: lineBytes + paddedTaps(across, 'across') * sampleBytes,
    outputLineBytes: outputSpan * channels * sampleBytes,
    // The extra cache line keeps the pairs of a ring out of each other's cache sets.
    pairBytes: 2 * lineBytes + 64,
    slots: carries > 0 ? MAX_RING_PAIRS : pairs,
    carries,
    carryBytes: span * channels * 4,
  };
}

export function resamplerMemory(plan: ResamplePlan): number {
  const sizes = measure(plan);
  const weights =
    (plan.across.count + 3) * paddedTaps(plan.across, 'across') +
    (plan.down.count + 3) * paddedTaps(plan.down, 'down');
  // Each table exists inside the workspace and outside.
  const tables = 2 * (weights * sizes.sampleBytes + 8 * (plan.across.count + plan.down.count));
  return (
    (sizes.slots + 2) * sizes.pairBytes + sizes.carries * sizes.carryBytes + sizes.outputLineBytes + tables
  );
}

function kernelsFor(kernels: Kernels, layout: Layout) {
  return layout === 'float'
    ? {
        loadPair: kernels.loadFloatPair,
        sumPairs: kernels.sumFloatPairs,
        filterLine: kernels.filterFloatLine,
        storeLine: kernels.storeFloatLine,
      }
    : {
        loadPair: kernels.loadBytePair,
        sumPairs: kernels.sumBytePairs,
        filterLine: kernels.filterByteLine,
        storeLine: kernels.storeByteLine,
      };
}

function isChromaUpsampling({ across, down, layout, channels }: ResamplePlan): boolean {
  const smooth = [across, down].every(({ filter, spread }) => filter === FILTERS.triangle && spread === 1);
  return (
    smooth &&
    layout === 'bytes' &&
    channels === 1 &&
    across.step === 0.5 &&
    across.start === 0 &&
    across.low === 0
  );
}

class FilteringResampler implements RowResampler {
  private readonly sizes: ReturnType<typeof measure>;
  private readonly kernels: ReturnType<typeof kernelsFor>;
  private readonly rows: WeightTable;
  private readonly firstRow: number;
  private readonly rowCount: number;
  private readonly columnOffset: number;
  private readonly columnTaps: number;
  private readonly rowTaps: number;
  private readonly doubles: boolean;
  private readonly at: Record<
    'ring' | 'carries' | 'line' | 'outputLine' | 'held' | 'starts' | 'columnWeights' | 'rowWeights',
    number
  >;

  /** The next source row, counted from the first that is needed. */
  private sourceRow = 0;
  private outputRow = 0;
  private upperRow = 0;
  private loadedPairs = 0;
  /** Pairs before this one have left the ring, and count through the carries. */
  private carriedPairs = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly plan: ResamplePlan,
  ) {
    const sizes = (this.sizes = measure(plan));
    const columns = weightTable(plan.across, 'across', plan.layout);
    const extent = extentOf(plan.down);
    this.kernels = kernelsFor(workspace.kernels, plan.layout);
    this.rows = weightTable(plan.down, 'down', plan.layout);
    this.firstRow = extent.first;
    this.rowCount = extent.end - extent.first;
    this.columnOffset = extentOf(plan.across).first * sizes.pixelBytes;
    this.columnTaps = paddedTaps(plan.across, 'across');
    this.rowTaps = paddedTaps(plan.down, 'down');
    this.doubles = isChromaUpsampling(plan);
    this.at = {
      ring: workspace.allocate(sizes.slots * sizes.pairBytes),
      carries: workspace.allocate(sizes.carries * sizes.carryBytes),
      line: workspace.allocate(sizes.lineBytes),
      outputLine: workspace.allocate(sizes.outputLineBytes),
      held: workspace.allocate(sizes.width * sizes.pixelBytes),
      starts: workspace.store(columns.starts),
      columnWeights: workspace.store(columns.weights),
      rowWeights: workspace.store(this.rows.weights),
    };
    this.reset();
  }

  reset(): void {
    this.sourceRow = -this.firstRow;
    this.outputRow = this.loadedPairs = this.carriedPairs = 0;
  }

  accept(strip: Strip, row: number): void {
    const index = this.sourceRow++;
    if (index < 0 || index >= this.rowCount) return;
    const address = rowAddress(strip, row) + this.columnOffset;
    if (index % 2 === 1) this.loadPair(this.upperRow, address);
    else if (index === this.rowCount - 1) this.loadPair(address, address);
    else if (row < strip.rows - 1) this.upperRow = address;
    else {
      // The strip will be gone by the time that the row's partner comes.
      this.upperRow = this.at.held;
      this.workspace.bytes.copyWithin(
        this.at.held,
        address,
        address + this.sizes.width * this.sizes.pixelBytes,
      );
    }
  }

  get ready(): boolean {
    return this.outputRow < this.plan.down.count && this.rows.ends[this.outputRow] <= 2 * this.loadedPairs;
  }

  emit(to: number): void {
    const { across, channels, alpha } = this.plan;
    const { span, outputSpan, sampleBytes } = this.sizes;
    const { line, outputLine, starts, columnWeights } = this.at;
    this.sumPairs(this.outputRow++, line, true);
    if (this.doubles) {
      this.workspace.kernels.doubleByteLine(line, this.sizes.width, outputLine);
      return this.kernels.storeLine(outputLine, outputSpan, across.count, channels, alpha, to);
    }
    if (isIdentity(across)) return this.kernels.storeLine(line, span, across.count, channels, alpha, to);
    for (let channel = 0; channel < channels; channel++) {
      const [from, into] = [
        line + channel * span * sampleBytes,
        outputLine + channel * outputSpan * sampleBytes,
      ];
      this.kernels.filterLine(from, starts, columnWeights, this.columnTaps, across.count, into);
    }
    this.kernels.storeLine(outputLine, outputSpan, across.count, channels, alpha, to);
  }

  private loadPair(upper: number, lower: number): void {
    const { slots, width, span } = this.sizes;
    const oldestNeeded = Math.max(this.rows.starts[this.outputRow] >> 1, this.carriedPairs);
    if (this.loadedPairs - oldestNeeded >= slots) this.emptyRing();
    this.kernels.loadPair(
      upper,
      lower,
      width,
      this.plan.channels,
      this.plan.alpha,
      this.slotOf(this.loadedPairs++),
      span,
    );
  }

  /** Adds what the ring holds to every output row that has begun. */
  private emptyRing(): void {
    for (
      let row = this.outputRow;
      row < this.plan.down.count && this.rows.starts[row] < 2 * this.loadedPairs;
      row++
    ) {
      this.sumPairs(row, this.carryOf(row), false);
    }
    this.carriedPairs = this.loadedPairs;
  }

  private sumPairs(row: number, to: number, finish: boolean): void {
    const { slots, pairBytes, span, sampleBytes } = this.sizes;
    const start = this.rows.starts[row] >> 1;
    const first = Math.max(start, this.carriedPairs);
    const count = Math.min((this.rows.ends[row] + 1) >> 1, this.loadedPairs) - first;
    const weights = this.at.rowWeights + (row * this.rowTaps + 2 * (first - start)) * sampleBytes;
    const carry = first > start ? this.carryOf(row) : 0;
    const samples = span * this.plan.channels;
    this.kernels.sumPairs(
      this.at.ring,
      slots * pairBytes,
      pairBytes,
      this.slotOf(first),
      count,
      weights,
      samples,
      carry,
      to,
      finish,
    );
  }

  private slotOf(pair: number): number {
    return this.at.ring + (pair % this.sizes.slots) * this.sizes.pairBytes;
  }

  private carryOf(row: number): number {
    return this.at.carries + (row % this.sizes.carries) * this.sizes.carryBytes;
  }
}

/** For a plane that already has the wanted grid. */
function copyingResampler({ kernels }: Workspace, { across, down }: ResamplePlan): RowResampler {
  let sourceRow = 0;
  let pending = 0;
  return {
    reset() {
      sourceRow = 0;
    },
    accept(strip, row) {
      const index = sourceRow++ - down.start;
      if (index >= 0 && index < down.count) pending = rowAddress(strip, row) + across.start;
    },
    get ready() {
      return pending !== 0;
    },
    emit(to) {
      kernels.copyRows(pending, 0, to, 0, across.count, 1);
      pending = 0;
    },
  };
}

export function createResampler(workspace: Workspace, plan: ResamplePlan): RowResampler {
  const copies = (axis: Axis): boolean =>
    isIdentity(axis) && axis.start >= axis.low && axis.start + axis.count <= axis.high;
  const isPlane = plan.layout === 'bytes' && plan.channels === 1;
  return isPlane && copies(plan.across) && copies(plan.down)
    ? copyingResampler(workspace, plan)
    : new FilteringResampler(workspace, plan);
}
