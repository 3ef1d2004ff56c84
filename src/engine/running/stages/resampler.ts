import { rowAddress, type Strip } from '../../../image/strip.js';
import type { Kernels, Workspace } from '../../../workspace/workspace.js';
import type { RowFilter } from '../../../operations/step.js';
import { FILTERS } from '../../../operations/steps/filters.js';
import { Changes, TILE_PIXELS } from './changes.js';
import { measure, type ResamplePlan, type Sizes } from './resample-plan.js';
import { extentOf, isIdentity, paddedTaps, weightTable, type WeightTable } from './weights.js';

function kernelsFor(kernels: Kernels, { layout, alpha }: ResamplePlan) {
  return layout === 'float'
    ? {
        sumPairs: kernels.sumFloatPairs,
        filterLine: kernels.filterFloatLine,
        storeLine: kernels.storeFloatLine,
      }
    : {
        sumPairs: alpha ? kernels.sumAlphaPairs : kernels.sumNarrowPairs,
        filterLine: kernels.filterByteLine,
        storeLine: kernels.storeByteLine,
      };
}

export function isChromaUpsampling({ across, down, layout, channels }: ResamplePlan): boolean {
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

export class Resampler implements RowFilter {
  private readonly sizes: Sizes;
  private readonly kernels: ReturnType<typeof kernelsFor>;
  private readonly rows: WeightTable;
  private readonly firstRow: number;
  private readonly rowCount: number;
  private readonly columnOffset: number;
  private readonly columnTaps: number;
  private readonly rowTaps: number;
  private readonly doubles: boolean;
  private readonly keepsColumns: boolean;
  private readonly changes?: Changes;
  private readonly at: Record<
    | 'ring'
    | 'carries'
    | 'tables'
    | 'summed'
    | 'line'
    | 'outputLine'
    | 'held'
    | 'starts'
    | 'columnWeights'
    | 'rowWeights',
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
    this.kernels = kernelsFor(workspace.kernels, plan);
    this.rows = weightTable(plan.down, 'down', plan.layout);
    this.firstRow = extent.first;
    this.rowCount = extent.end - extent.first;
    this.columnOffset = extentOf(plan.across).first * sizes.pixelBytes;
    this.columnTaps = paddedTaps(plan.across, 'across');
    this.rowTaps = paddedTaps(plan.down, 'down');
    this.doubles = isChromaUpsampling(plan);
    this.keepsColumns = isIdentity(plan.across);
    if (sizes.skipsRepeats)
      this.changes = new Changes(workspace, sizes.width, sizes.pixelBytes, columns, plan.across.count);
    const line = workspace.allocate(sizes.lineBytes);
    this.at = {
      ring: workspace.allocate(sizes.slots * sizes.pairBytes),
      carries: workspace.allocate(sizes.carries * sizes.carryBytes),
      tables: plan.tables ? workspace.store(plan.tables) : 0,
      summed: sizes.narrow && plan.channels > 1 ? workspace.allocate(sizes.lineBytes) : line,
      line,
      outputLine: workspace.allocate(sizes.outputLineBytes),
      held: workspace.allocate(sizes.width * sizes.pixelBytes),
      starts: workspace.store(columns.starts),
      columnWeights: workspace.store(columns.weights),
      rowWeights: workspace.store(this.rows.weights),
    };
    this.reset();
  }

  /** Starts a frame. */
  reset(): void {
    this.sourceRow = -this.firstRow;
    this.outputRow = this.loadedPairs = this.carriedPairs = 0;
    this.changes?.reset();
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
    const { span, outputSpan } = this.sizes;
    const { changes } = this;
    const row = this.outputRow++;
    if (changes && row > 0) this.renewChanged(changes, row);
    else {
      this.filterDown(row, 0, span);
      this.filterAcross(0, across.count);
    }
    if (this.keepsColumns) this.kernels.storeLine(this.at.line, span, across.count, channels, alpha, to);
    else this.kernels.storeLine(this.at.outputLine, outputSpan, across.count, channels, alpha, to);
  }

  /** An output that reads two runs of changed tiles is made after each, and so is right after the last. */
  private renewChanged(changes: Changes, row: number): void {
    const pair = this.rows.starts[row - 1] >> 1;
    for (let first = changes.find(0, pair, true); first < changes.tiles;) {
      const end = changes.find(first, pair, false);
      this.filterDown(row, first * TILE_PIXELS, Math.min(end * TILE_PIXELS, this.sizes.span));
      this.filterAcross(changes.firstOutputs[first], changes.endOutputs[end - 1]);
      first = changes.find(end, pair, true);
    }
  }

  /** Makes the source columns from `first` to `end` of an output row's line. */
  private filterDown(row: number, first: number, end: number): void {
    const { channels } = this.plan;
    const { narrow, span, sampleBytes } = this.sizes;
    const { summed, line } = this.at;
    if (narrow || end - first === span)
      this.sumPairs(row, first * channels, (end - first) * channels, summed, true);
    else
      for (let channel = 0; channel < channels; channel++)
        this.sumPairs(row, channel * span + first, end - first, line, true);
    if (summed === line) return;
    const from = summed + first * channels * sampleBytes;
    this.workspace.kernels.separateLine(from, end - first, channels, line + first * sampleBytes, span);
  }

  /** Makes the output columns from `first` to `end`. */
  private filterAcross(first: number, end: number): void {
    const { width, span, outputSpan, sampleBytes } = this.sizes;
    const { line, outputLine, starts, columnWeights } = this.at;
    if (this.doubles) return this.workspace.kernels.doubleByteLine(line, width, outputLine);
    if (this.keepsColumns) return;
    const weights = columnWeights + first * this.columnTaps * sampleBytes;
    for (let channel = 0; channel < this.plan.channels; channel++) {
      const from = line + channel * span * sampleBytes;
      const into = outputLine + (channel * outputSpan + first) * sampleBytes;
      this.kernels.filterLine(from, starts + 4 * first, weights, this.columnTaps, end - first, into);
    }
  }

  private loadPair(upper: number, lower: number): void {
    const { slots, narrow, width, span } = this.sizes;
    const { layout, channels, alpha, tables } = this.plan;
    const { kernels } = this.workspace;
    const oldestNeeded = Math.max(this.rows.starts[this.outputRow] >> 1, this.carriedPairs);
    if (this.loadedPairs - oldestNeeded >= slots) this.emptyRing();
    this.changes?.note(upper, lower, this.loadedPairs);
    const to = this.slotOf(this.loadedPairs++);
    if (narrow) kernels.loadNarrowPair(upper, lower, width * channels, to);
    else if (layout === 'bytes') kernels.loadAlphaPair(upper, lower, width, channels, to, span);
    else if (tables) kernels.lookUpFloatPair(upper, lower, width, channels, alpha, this.at.tables, to, span);
    else kernels.loadFloatPair(upper, lower, width, channels, alpha, to, span);
  }

  /** Adds what the ring holds to every output row that has begun. */
  private emptyRing(): void {
    for (
      let row = this.outputRow;
      row < this.plan.down.count && this.rows.starts[row] < 2 * this.loadedPairs;
      row++
    ) {
      this.sumPairs(row, 0, this.sizes.span * this.plan.channels, this.carryOf(row), false);
    }
    this.carriedPairs = this.loadedPairs;
  }

  /** `offset`, in samples, is 0 if there are carries. */
  private sumPairs(row: number, offset: number, samples: number, to: number, finish: boolean): void {
    const { slots, narrow, pairBytes, sampleBytes } = this.sizes;
    const start = this.rows.starts[row] >> 1;
    const first = Math.max(start, this.carriedPairs);
    const count = Math.min((this.rows.ends[row] + 1) >> 1, this.loadedPairs) - first;
    const weights = this.at.rowWeights + (row * this.rowTaps + 2 * (first - start)) * sampleBytes;
    const carry = first > start ? this.carryOf(row) : 0;
    this.kernels.sumPairs(
      this.at.ring,
      slots * pairBytes,
      pairBytes,
      this.slotOf(first) + offset * (narrow ? 1 : 2) * sampleBytes,
      count,
      weights,
      samples,
      carry,
      to + offset * sampleBytes,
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
