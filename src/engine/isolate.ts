import { memoryInUse, ScanlineError } from '../image/errors.js';
import { Heap, HeapFullError, keptBytes } from '../image/heap.js';
import type { IsolatedCall } from '../image/job.js';
import { checkLimit, type Limits } from '../image/limits.js';

/** The cap of a call that states no size, and the least of one that is planned: an Emscripten library starts with 16 or 18 MiB. */
const LEAST_BYTES = 24 << 20;

/** What a first try may have even where the job's other needs have passed the share of one job. */
const ASSURED_BYTES = 48 << 20;

/** For a call's own needs, beside the instances that earlier calls have left. */
const BESIDE_KEPT_BYTES = 8 << 20;

/** Two full WebAssembly memories. It ends the tries where no setting does. */
const MOST_BYTES = 2 ** 33;

const GROWTH = 4;

/** One try at a call. */
export interface CappedCall extends IsolatedCall {
  /** The cap. */
  readonly memory: number;
  /** The part of it that the job has reserved. The host finds the rest, for as long as the call lasts. */
  readonly reserved: number;
  /** What the cap may be raised to, to leave room for instances that are kept. */
  readonly most: number;
  /** Whether the function takes a `Heap`. */
  readonly takesHeap: boolean;
}

/** What running out looks like to a job. `input` and `transfer` replace those that the try has used up. */
export class RanOutError extends HeapFullError {
  constructor(readonly again?: Pick<IsolatedCall, 'input' | 'transfer'>) {
    super('The call ran out of memory.');
  }
}

/** What a host that runs calls in threads adds to a job's limits. */
export interface ThreadLimits {
  /** What a thread takes before it has done anything. */
  readonly threadBytes: number;
  /** What one job can count on, of `maxMemory` for all. */
  readonly shareBytes: number;
  readonly maxMemory: number;
  /** How much of that share other requests have taken for now. */
  crowdedBytes(): number;
}

export const capFor = ({ memory, reserved, most }: CappedCall, kept: number): number =>
  Math.max(memory, reserved > 0 ? LEAST_BYTES : 0, Math.min(kept + BESIDE_KEPT_BYTES, most));

export const isLastTry = ({ memory, most }: CappedCall): boolean => memory >= most;

/** Makes the call here and now: in a codec's own thread, or for a host that offers no other. */
export async function callInThisThread(
  call: CappedCall,
  heap = new Heap(capFor(call, keptBytes()), isLastTry(call)),
): Promise<unknown> {
  const { module, name, input, transfer } = call;
  const exports = (await import(module)) as Record<string, (input: unknown, heap?: Heap) => unknown>;
  if (keptBytes() > heap.limit) heap.clear();
  try {
    const result = await (call.takesHeap ? exports[name](input, heap) : exports[name](input));
    if (!heap.ranOut) return result;
  } catch (error) {
    if (!heap.ranOut) throw error;
  }
  throw new RanOutError({ input, transfer });
}

/** What `callWithinLimits` needs to know of a job. */
export interface Caller {
  readonly limits: Limits;
  readonly threads?: ThreadLimits;
  readonly reservedBytes: number;
  run(call: CappedCall): Promise<unknown>;
}

function tooLarge({ limits, threads }: Caller, purpose: string): ScanlineError {
  const limit =
    threads && threads.shareBytes < limits.maxJobMemory
      ? `one job may have ${threads.shareBytes} bytes of the ${threads.maxMemory} for all (SCANLINE_MAX_MEMORY)`
      : `the limit is ${limits.maxJobMemory} bytes (SCANLINE_MAX_JOB_MEMORY)`;
  return new ScanlineError(
    'too_large',
    `The job needs more memory than it may have, for ${purpose}; ${limit}.`,
  );
}

/** What a library needs shows only as it works, so it gets a larger cap each time that it runs out. */
export async function callWithinLimits(call: IsolatedCall, caller: Caller): Promise<unknown> {
  const { limits, threads } = caller;
  const { memory: expected = LEAST_BYTES, purpose = 'a library' } = call;
  // A call that states no size comes from a caller that does its own reserving.
  const reserved = call.reserved ?? (call.memory === undefined ? expected : 0);
  const others = caller.reservedBytes - reserved;
  const total = Math.ceil(others + expected);
  checkLimit(limits, 'maxJobMemory', total, `The job needs ${total} bytes of memory, for ${purpose}`);

  function mostWith(crowded: number): number {
    const ceiling = Math.min(limits.maxJobMemory, (threads?.shareBytes ?? Infinity) - crowded, MOST_BYTES);
    const room = Math.floor(ceiling - others - (threads?.threadBytes ?? 0));
    return Math.max(room, reserved, Math.min(expected, ASSURED_BYTES));
  }
  const takesHeap = call.memory !== undefined;
  for (let wanted = expected; ;) {
    const most = mostWith(threads?.crowdedBytes() ?? 0);
    const memory = Math.min(wanted, most);
    try {
      return await caller.run({ ...call, memory, reserved, most, takesHeap });
    } catch (error) {
      if (!(error instanceof RanOutError)) throw error;
      if (memory >= mostWith(0) || !error.again) throw tooLarge(caller, purpose);
      if (memory >= most) throw memoryInUse();
      [call, wanted] = [{ ...call, ...error.again }, GROWTH * memory];
    }
  }
}
