import { getHeapStatistics } from 'node:v8';
import { keptBytes, type Heap, type ScriptMeter } from '../image/heap.js';
import { SEALED_BYTES } from '../image/rust-heap.js';
import { Workspace } from '../workspace/workspace.js';
import { collectNow, LEFT_BEHIND_BYTES } from './garbage.js';

/** What a codec's thread holds between calls, beyond what it takes to start. */
export interface Holding {
  /** Instances that the next call may use. */
  readonly keptBytes: number;
  /** Dropped instances that await a collection, or that have outlived one. */
  readonly garbageBytes: number;
  /** How far the JavaScript heap has grown. V8 is slow to give that back. */
  readonly scriptBytes: number;
}

/** V8 counts as external the whole of a sealed memory and of the inflater's workspace, which are mostly untouched. */
const buffersIn = (externalBytes: number): number =>
  Math.max(0, (externalBytes % SEALED_BYTES) - Workspace.keptBytes);

/** Bun's figures include WebAssembly's untouched pages. There, only a step that alone passes the cap is refused. */
const IS_MEASURABLE = !process.versions.bun;

/** A codec thread's view of its own memory. */
export class CodecMemory {
  readonly meter: ScriptMeter = { usedBytes: () => this.usedBytes(), collect: () => void this.collect() };

  /** The heap with the module loaded and no call made. */
  private start?: { readonly used: number; readonly total: number };
  private externalBefore = 0;
  private garbageBytes = 0;

  /** A collection takes as long as a small job, so it waits until it is worth it. */
  get needsCollecting(): boolean {
    const buffers = buffersIn(getHeapStatistics().external_memory) - this.externalBefore;
    return Math.max(this.garbageBytes, buffers) > LEFT_BEHIND_BYTES;
  }

  begin(): void {
    const { used_heap_size: used, total_heap_size: total, external_memory } = getHeapStatistics();
    this.start ??= { used, total };
    this.externalBefore = buffersIn(external_memory);
  }

  end(heap: Heap): Holding {
    this.garbageBytes += heap.instanceBytes + heap.droppedBytes;
    return this.holding();
  }

  collect(): Holding {
    collectNow();
    this.garbageBytes = 0;
    // V8 may keep an Emscripten library's last instance alive until another is made.
    const outlived = IS_MEASURABLE ? buffersIn(getHeapStatistics().external_memory) - keptBytes() : 0;
    return { ...this.holding(), garbageBytes: Math.max(0, outlived) };
  }

  private usedBytes(): number {
    if (!IS_MEASURABLE) return 0;
    const { used_heap_size: used, external_memory } = getHeapStatistics();
    return Math.max(0, used - (this.start?.used ?? used)) + buffersIn(external_memory);
  }

  private holding(): Holding {
    const total = IS_MEASURABLE ? getHeapStatistics().total_heap_size : 0;
    const scriptBytes = Math.max(0, total - (this.start?.total ?? total));
    return { keptBytes: keptBytes(), garbageBytes: this.garbageBytes, scriptBytes };
  }
}
