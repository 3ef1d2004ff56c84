import { HeapFullError, type Heap } from './heap.js';

const PAGE_BYTES = 65_536;

/** Emscripten asks for more than it needs, and then twice for less, before it lets an allocation fail. */
const REQUESTS_PER_ALLOCATION = 3;

/** Runs isolated. An Emscripten library grows its memory through its script, so each step can be charged or refused. */
export class GrowthCap {
  private heap?: Heap;
  /** Since the last request that was granted. */
  private refusals = 0;

  /** `first` pays for the memory that the instance has started with. */
  constructor(memory: WebAssembly.Memory, first: Heap) {
    first.charge(memory.buffer.byteLength);
    const grow = memory.grow.bind(memory);
    memory.grow = (pages) => {
      const [{ heap }, bytes] = [this, Math.floor(pages) * PAGE_BYTES];
      if (!heap?.makeRoom(bytes)) {
        if (++this.refusals >= REQUESTS_PER_ALLOCATION) heap?.fail();
        throw new RangeError('No memory.');
      }
      const before = grow(pages);
      heap.instanceBytes += bytes;
      this.refusals = 0;
      return before;
    };
  }

  /** Runs `work` with growth charged to `heap`. Gives undefined if it throws or traps. */
  attempt<Result>(heap: Heap, work: () => Result | undefined): Result | undefined {
    [this.heap, this.refusals] = [heap, 0];
    let result: Result | undefined;
    try {
      result = work();
    } catch (error) {
      heap.ranOut ||= error instanceof HeapFullError;
    }
    this.heap = undefined;
    // A library may go on without what it had no room for, and its result is then not the file's.
    if (heap.ranOut || this.refusals > 0) heap.fail();
    return result;
  }
}
