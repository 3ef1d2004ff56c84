import type { Layout } from '../../../image/picture.js';
import { Changes } from './changes.js';
import { extentOf, maxTaps, paddedTaps, type Axis } from './weights.js';

/** A filter taller than this many pairs of rows is summed in instalments, so memory does not follow the height. */
const MAX_RING_PAIRS = 48;

export interface ResamplePlan {
  readonly across: Axis;
  readonly down: Axis;
  readonly layout: Layout;
  readonly channels: number;
  readonly alpha: boolean;
  /** For floats only: the source rows are bytes, which go through these 256 values for each channel. */
  readonly tables?: Float32Array;
}

const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** The sizes of a resampler's buffers. The kernels' comments say what pairs and lines are. */
export type Sizes = Readonly<
  Record<'width' | 'span' | 'outputSpan' | 'slots' | 'carries', number> &
    Record<`${'sample' | 'pixel' | 'line' | 'outputLine' | 'pair' | 'carry'}Bytes`, number> &
    Record<'narrow' | 'skipsRepeats', boolean>
>;

export function measure({ across, down, layout, channels, alpha, tables }: ResamplePlan): Sizes {
  const columns = extentOf(across);
  const width = columns.end - columns.first;
  const sampleBytes = layout === 'float' ? 4 : 2;
  const span = roundUp(width, 32);
  const outputSpan = roundUp(across.count, 16);
  const lineBytes = span * channels * sampleBytes;
  const narrow = layout === 'bytes' && !alpha;
  const pairs = paddedTaps(down, 'down') / 2;
  const unfinishedRows = Math.min(Math.ceil((maxTaps(down) + 2) / down.step) + 1, down.count);
  const carries = pairs > MAX_RING_PAIRS + unfinishedRows ? unfinishedRows : 0;
  return {
    width,
    narrow,
    sampleBytes,
    pixelBytes: channels * (layout === 'float' && !tables ? 4 : 1),
    span,
    outputSpan,
    // The horizontal pass reads padded taps past the end.
    lineBytes: lineBytes + paddedTaps(across, 'across') * sampleBytes,
    outputLineBytes: outputSpan * channels * sampleBytes,
    // The extra cache line keeps the pairs of a ring out of each other's cache sets.
    pairBytes: (narrow ? 1 : 2) * lineBytes + 64,
    slots: carries > 0 ? MAX_RING_PAIRS : pairs,
    carries,
    // Single planes come from photos, whose rows do not repeat.
    skipsRepeats: layout === 'bytes' && channels > 1 && carries === 0,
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
    sizes.slots * sizes.pairBytes +
    3 * sizes.lineBytes +
    Changes.memory(sizes.width, sizes.pixelBytes) +
    (plan.tables?.byteLength ?? 0) +
    sizes.carries * sizes.carryBytes +
    sizes.outputLineBytes +
    tables
  );
}
