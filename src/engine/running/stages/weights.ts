import { LRUCache } from 'lru-cache';
import type { Layout } from '../../../image/picture.js';
import type { Filter } from '../../../operations/step.js';

/** Settles ties the same way whatever the rounding of the centre. */
const EPSILON = 1e-12;
const FIXED_ONE = 1 << 14;

/** How one axis is resampled, in units of source samples. */
export interface Axis {
  /** Taps stay in [low, high). */
  readonly low: number;
  readonly high: number;
  /** Where the first output sample begins, and how much each covers. */
  readonly start: number;
  readonly step: number;
  /** The number of output samples. */
  readonly count: number;
  readonly filter: Filter;
  readonly spread: number;
}

/** The source samples [first, end) that an output sample reads. */
export interface Taps {
  readonly first: number;
  readonly end: number;
}

/** Whether every output sample is a source sample. */
export function isIdentity({ step, start, filter, spread }: Axis): boolean {
  return step === 1 && Number.isInteger(start) && filter.interpolates && spread === 1;
}

function reachOf(axis: Axis): { radius: number; stretch: number } {
  const stretch = Math.max(axis.step + EPSILON, 1) * axis.spread;
  const radius = isIdentity(axis) ? 0 : stretch * axis.filter.support;
  return radius < 0.5 ? { radius: 0.5, stretch: axis.spread } : { radius, stretch };
}

const centreOf = (axis: Axis, index: number): number => axis.start + (index + 0.5) * axis.step + EPSILON;

function tapsOf(axis: Axis, index: number): Taps {
  const { radius } = reachOf(axis);
  const centre = centreOf(axis, index);
  // The last chroma sample of an odd-sized image can lie beyond the source; it takes the edge.
  const first = Math.min(Math.max(Math.floor(centre - radius + 0.5), axis.low), axis.high - 1);
  return { first, end: Math.max(Math.min(Math.floor(centre + radius + 0.5), axis.high), first + 1) };
}

/** The source samples that the whole axis reads. */
export function extentOf(axis: Axis): Taps {
  return { first: tapsOf(axis, 0).first, end: tapsOf(axis, axis.count - 1).end };
}

export function maxTaps(axis: Axis): number {
  return Math.min(Math.ceil(2 * reachOf(axis).radius + 1e-6), axis.high - axis.low);
}

/** One output sample's weights. In fixed point the rounding errors are carried along, so that they sum to exactly 1. */
function weightsOf(axis: Axis, index: number, { first, end }: Taps, layout: Layout): number[] {
  const { stretch } = reachOf(axis);
  const centre = centreOf(axis, index);
  const raw: number[] = [];
  let sum = 0;
  for (let tap = first; tap < end; tap++) {
    const weight = axis.filter.weight(Math.abs(tap + 0.5 - centre) / stretch);
    raw.push(weight);
    sum += weight;
  }
  if (layout === 'float') return raw.map((weight) => weight / (sum || 1));
  if (raw.length === 1) return [FIXED_ONE];
  let exact = 0;
  return raw.map((weight) => {
    const before = Math.round(exact);
    exact += (weight / sum) * FIXED_ONE;
    return Math.round(exact) - before;
  });
}

/** The weights of an axis as the kernels read them. Positions count from the start of `extentOf(axis)`. */
export interface WeightTable {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly weights: Int16Array | Float32Array;
}

/** The number of weights that each output sample has room for. */
export function paddedTaps(axis: Axis, direction: 'across' | 'down'): number {
  // Down, the taps may begin with the second row of a pair.
  return direction === 'across' ? Math.ceil(maxTaps(axis) / 8) * 8 : Math.ceil((maxTaps(axis) + 1) / 2) * 2;
}

function buildTable(axis: Axis, direction: 'across' | 'down', layout: Layout): WeightTable {
  const origin = extentOf(axis).first;
  const count = Math.ceil(axis.count / 4) * 4;
  const taps = paddedTaps(axis, direction);
  const weights = layout === 'float' ? new Float32Array(count * taps) : new Int16Array(count * taps);
  const lanes = 16 / weights.BYTES_PER_ELEMENT;
  const [starts, ends] = [new Int32Array(count), new Int32Array(count)];
  for (let index = 0; index < axis.count; index++) {
    const range = tapsOf(axis, index);
    starts[index] = range.first - origin;
    ends[index] = range.end - origin;
    const values = weightsOf(axis, index, range, layout);
    if (direction === 'down') {
      weights.set(values, index * taps + (starts[index] % 2));
      continue;
    }
    const group = (index - (index % 4)) * taps + (index % 4) * lanes;
    for (let tap = 0; tap < values.length; tap++)
      weights[group + (tap - (tap % lanes)) * 4 + (tap % lanes)] = values[tap];
  }
  return { starts, ends, weights };
}

/** Sizes repeat from request to request, and a table costs more to make than a small image to resize. */
const tables = new LRUCache<string, WeightTable>({
  maxSize: 4 << 20,
  sizeCalculation: ({ starts, weights }) => 2 * starts.byteLength + weights.byteLength + 1024,
});

export function weightTable(axis: Axis, direction: 'across' | 'down', layout: Layout): WeightTable {
  const { low, high, start, step, count, spread, filter } = axis;
  const key = [direction, layout, low, high, start, step, count, spread, filter.key].join();
  let table = tables.get(key);
  if (!table) tables.set(key, (table = buildTable(axis, direction, layout)));
  return table;
}
