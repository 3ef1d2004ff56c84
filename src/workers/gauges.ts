const GAUGES = [
  'runnable',
  'lasting',
  'atCodec',
  'atMemory',
  'fedAtMemory',
  'atIdleMemory',
  'started',
  'heartbeat',
  'mebibytes',
  'largeMebibytes',
  'modestMebibytes',
  'idleMebibytes',
  'bufferMebibytes',
  'recentBufferMebibytes',
  'diskKibibytes',
] as const;

/**
 * - `runnable`: jobs that want the worker's CPU now, and are not waiting for a client, memory or a codec.
 * - `lasting`: those of them that have been at work for long.
 * - `atCodec`, `atMemory`: jobs that are waiting for a library codec, or for memory.
 * - `fedAtMemory`: those waiting for memory whose input is at hand, so that they could use it.
 * - `atIdleMemory`: those waiting for memory that idle codec threads hold.
 * - `started`: jobs that the worker has been told of and has seen.
 * - `heartbeat`: goes up as long as the worker's event loop turns.
 * - `mebibytes`: memory that its jobs have been granted; `largeMebibytes` is the large jobs' part of it, and
 *   `modestMebibytes` the part of that which is in jobs' own grants of modest size.
 * - `idleMebibytes`: what its codec threads hold between calls. During a call, that is part of a grant.
 * - `bufferMebibytes`: what open uploads and downloads may hold, in the main thread's slot.
 * - `recentBufferMebibytes`: the peak of that, which fades over some seconds.
 * - `diskKibibytes`: temporary files.
 */
export type Gauge = (typeof GAUGES)[number];

export const HEARTBEAT_MS = 100;

/** Each thread's counters, in shared memory so that dispatch and admission need no messages. */
export class Gauges {
  private readonly values: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.values = new Int32Array(buffer);
  }

  static forSlots(count: number): Gauges {
    return new Gauges(new SharedArrayBuffer(4 * GAUGES.length * count));
  }

  get(slot: number, gauge: Gauge): number {
    return Atomics.load(this.values, slot * GAUGES.length + GAUGES.indexOf(gauge));
  }

  add(slot: number, gauge: Gauge, amount: number): void {
    Atomics.add(this.values, slot * GAUGES.length + GAUGES.indexOf(gauge), amount);
  }

  set(slot: number, gauge: Gauge, value: number): void {
    Atomics.store(this.values, slot * GAUGES.length + GAUGES.indexOf(gauge), value);
  }

  total(gauge: Gauge): number {
    let sum = 0;
    for (let slot = 0; slot < this.values.length / GAUGES.length; slot++) sum += this.get(slot, gauge);
    return sum;
  }

  /** For a slot whose worker has ended. */
  clear(slot: number): void {
    this.values.fill(0, slot * GAUGES.length, (slot + 1) * GAUGES.length);
  }
}
