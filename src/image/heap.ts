// Runs isolated: the library's side of the cap that `Job.isolate` sets on a call.

/** The JavaScript heap is measured again once this much has been announced. */
const MEASURE_EVERY_BYTES = 1 << 20;

/** A collection that leaves less than this share of the cap free would soon be followed by another. */
const LEAST_FREE_SHARE = 1 / 32;

/** A call needs more memory than its cap. `Job.isolate` answers with a larger cap, or with a 413. */
export class HeapFullError extends Error {}

/** The JavaScript heap and buffers of a thread that runs one call at a time, and nothing else. */
export interface ScriptMeter {
  /** Includes garbage. */
  usedBytes(): number;
  collect(): void;
}

/** The slots that hold an instance. */
const filled = new Map<object, { readonly instance: unknown; readonly bytes: number }>();

/** The size of the instances that this thread keeps between calls. */
export const keptBytes = (): number => [...filled.values()].reduce((sum, { bytes }) => sum + bytes, 0);

export const dropKept = (): void => filled.clear();

/** Holds a library's instance between calls. It counts against each call's cap, and is dropped if it is in the way. */
export class InstanceSlot<Instance> {
  /** Zero if it is empty. */
  get bytes(): number {
    return filled.get(this)?.bytes ?? 0;
  }

  take(heap: Heap): Instance | undefined {
    const instance = filled.get(this)?.instance as Instance | undefined;
    heap.instanceBytes += this.bytes;
    filled.delete(this);
    return instance;
  }

  keep(heap: Heap, instance: Instance, bytes: number): void {
    heap.instanceBytes -= bytes;
    filled.set(this, { instance, bytes });
  }
}

/** The account of one call: its WebAssembly memories and, if there is a `meter`, its JavaScript. */
export class Heap {
  /** Once set, the call's outcome is void, so a library cannot hide the failure by catching it. */
  ranOut = false;
  /** The memories of the instances that the call has made or taken, and has not kept or dropped. */
  instanceBytes = 0;
  /** Those of dropped instances, which only a collection frees. */
  droppedBytes = 0;
  /** Set once the call announces an allocation. Until then it is glue around a library, which the meter would count twice. */
  countsScript = false;

  constructor(
    readonly limit: number,
    /** Whether running out is final, so that a library should get all that it can. */
    readonly isLastTry = false,
    private readonly meter?: ScriptMeter,
  ) {}

  get freeBytes(): number {
    const scriptBytes = this.countsScript ? (this.meter?.usedBytes() ?? 0) : 0;
    return this.limit - this.instanceBytes - keptBytes() - scriptBytes;
  }

  /** Whether `bytes` more fit, if need be once garbage and kept instances are gone. */
  makeRoom(bytes: number): boolean {
    if (bytes <= this.freeBytes - this.droppedBytes) return true;
    if (bytes > this.limit - this.instanceBytes) return false;
    const wanted = bytes + (this.countsScript ? LEAST_FREE_SHARE * this.limit : 0);
    this.collect();
    if (wanted > this.freeBytes && keptBytes() > 0) this.clear();
    return wanted <= this.freeBytes;
  }

  /** Frees all that can be freed. */
  clear(): void {
    dropKept();
    this.collect();
  }

  /** Counts WebAssembly memory before it is allocated. */
  charge(bytes: number): void {
    if (!this.makeRoom(bytes)) this.fail();
    this.instanceBytes += bytes;
  }

  /** For an instance that will not be used again. */
  drop(bytes: number): void {
    this.instanceBytes -= bytes;
    this.droppedBytes += bytes;
  }

  fail(): never {
    this.ranOut = true;
    throw new HeapFullError(`The call needs more than ${this.limit} bytes of memory.`);
  }

  private collect(): void {
    this.meter?.collect();
    this.droppedBytes = 0;
  }
}

let metered: Heap | undefined;
let announcedBytes = 0;

/** Names the call that `expectAllocation` is about, in a thread that has a meter. */
export function meterCall(heap: Heap | undefined): void {
  [metered, announcedBytes] = [heap, 0];
}

/**
 * Announces that JavaScript is about to allocate up to `bytes`, and ends the call if they would not fit. V8 cannot
 * do this for us: one large allocation over a thread's limit aborts the process. What is in use is measured, so the
 * figure need only bound the next step. Outside a codec's thread this does nothing.
 */
export function expectAllocation(bytes: number): void {
  if (!metered) return;
  metered.countsScript = true;
  if ((announcedBytes += bytes) < MEASURE_EVERY_BYTES) return;
  announcedBytes = 0;
  if (metered.ranOut || !metered.makeRoom(bytes)) metered.fail();
}
