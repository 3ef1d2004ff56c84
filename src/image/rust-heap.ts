import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import type { Heap, InstanceSlot } from './heap.js';

// Runs isolated. A Rust library grows its memory from within, where no script can refuse it. So its allocator is made
// to take its whole share at the start, and the memory is then grown to the maximum, which leaves nothing more to
// take. Pages that are never touched cost address space only.

const PAGE_BYTES = 65_536;

/** The size of a sealed memory: the most that WebAssembly allows. */
export const SEALED_BYTES = 2 ** 32;

/** Rust refuses a block of 2 GiB, and the allocator needs some of the address space for itself. */
const MAX_BLOCK_BYTES = 2 ** 30;
const MAX_SHARE_BYTES = SEALED_BYTES - (64 << 20);
const MIN_SHARE_BYTES = 4 << 20;

const MAX_KEPT_BYTES = 192 << 20;

/** What wasm-bindgen exports from every library. */
export interface RustExports {
  readonly memory: WebAssembly.Memory;
  __wbindgen_malloc(size: number, alignment: number): number;
  __wbindgen_free(address: number, size: number, alignment: number): void;
}

function systemFile(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** Where untouched pages count against a limit, 4 GiB of them would be refused, or would starve the process. */
const countsUntouchedPages = (): boolean =>
  process.platform === 'win32' ||
  systemFile('/proc/sys/vm/overcommit_memory').startsWith('2') ||
  /^Max data size {1,20}\d/m.test(systemFile('/proc/self/limits'));

let canSeal: boolean | undefined;

function growToMaximum(memory: WebAssembly.Memory): void {
  // Linux refuses a single request for more than the machine has.
  const stepPages = Math.floor(totalmem() / 2 / PAGE_BYTES);
  try {
    while (memory.buffer.byteLength < SEALED_BYTES)
      memory.grow(Math.min((SEALED_BYTES - memory.buffer.byteLength) / PAGE_BYTES, stepPages));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    canSeal = false;
  }
}

/** The memory of one instance, capped at `bytes` unless the system does not allow that. */
export class RustHeap {
  /** From its start, the part of the memory that the library has. */
  private readonly sealedAt?: number;
  private readonly panicCount?: number;

  /** `panicCount` is the address at which Rust's runtime counts panics, if this build does. */
  constructor(
    private readonly exports: RustExports,
    readonly bytes: number,
    panicCount?: number,
  ) {
    if (panicCount !== undefined && this.wordAt(panicCount) === 0) this.panicCount = panicCount;
    if (!(canSeal ??= !countsUntouchedPages())) return;
    const blocks: [address: number, size: number][] = [];
    for (let left = bytes - exports.memory.buffer.byteLength; left > 0; left -= MAX_BLOCK_BYTES) {
      const size = Math.min(left, MAX_BLOCK_BYTES);
      blocks.push([exports.__wbindgen_malloc(size, 1), size]);
    }
    for (const [address, size] of blocks) exports.__wbindgen_free(address, size, 1);
    const { byteLength } = exports.memory.buffer;
    growToMaximum(exports.memory);
    if (canSeal) this.sealedAt = byteLength;
  }

  /** The part of the memory that the library can have written to. */
  get contents(): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, 0, this.sealedAt);
  }

  get isSealed(): boolean {
    return this.sealedAt !== undefined;
  }

  /** Only one that could not be sealed can outgrow its share. */
  get isWithinShare(): boolean {
    return this.isSealed || this.exports.memory.buffer.byteLength <= this.bytes;
  }

  /** A failed allocation and a panic end in the same trap, but only the panic is counted. */
  ranOut(error: unknown): boolean {
    if (!(error instanceof WebAssembly.RuntimeError) || !/unreachable/i.test(error.message)) return false;
    return this.panicCount === undefined || this.wordAt(this.panicCount) !== 1;
  }

  private wordAt(address: number): number | undefined {
    return new Uint32Array(this.exports.memory.buffer).at(address / 4);
  }
}

export interface RustLibrary<Instance extends { readonly rust: RustHeap }> {
  readonly slot: InstanceSlot<Instance>;
  /** A fresh instance whose `RustHeap` has this size. */
  instantiate(bytes: number): Instance | Promise<Instance>;
  /** Whether an instance is still sound after this error. Default: never. */
  survives?(error: unknown): boolean;
  /** Readies an instance for the next call, and says whether it may be kept. Default: as it is. */
  reset?(instance: Instance): boolean;
}

/** How much of a call's free memory a library gets: `share` of what is left after `aside` bytes. */
export interface Portion {
  readonly share: number;
  readonly aside?: number;
}

/**
 * Lends an instance that is paid for from `heap`. Sealing costs two full collections, so an instance is kept unless it
 * has failed or is very large, and is used again if its size is near enough.
 */
export async function withRustInstance<Instance extends { readonly rust: RustHeap }, Result>(
  library: RustLibrary<Instance>,
  heap: Heap,
  { share, aside = 0 }: Portion,
  work: (instance: Instance) => Result | Promise<Result>,
): Promise<Result> {
  const { slot } = library;
  let instance = slot.take(heap);
  const held = instance?.rust.bytes ?? 0;
  const isNear = (wanted: number): boolean =>
    heap.isLastTry ? Math.abs(held - wanted) < wanted / 8 : 2 * held >= wanted;
  if (instance && !(isNear(share * (heap.freeBytes + held - aside)) && heap.makeRoom(aside))) {
    heap.drop(held);
    instance = undefined;
  }
  if (!instance) {
    // Garbage and other libraries' instances may not crowd it out.
    if (heap.isLastTry) heap.clear();
    else heap.makeRoom(aside + (heap.limit - heap.instanceBytes - aside) / 3);
    const wanted = Math.floor(share * (heap.freeBytes - aside));
    const bytes = Math.min(Math.max(wanted, MIN_SHARE_BYTES), MAX_SHARE_BYTES);
    heap.charge(bytes);
    instance = await library.instantiate(bytes);
  }
  const { rust } = instance;
  let sound = true;
  try {
    return await work(instance);
  } catch (error) {
    sound = library.survives?.(error) ?? false;
    if (rust.ranOut(error)) heap.fail();
    throw error;
  } finally {
    if (sound && rust.bytes <= MAX_KEPT_BYTES && rust.isWithinShare && (library.reset?.(instance) ?? true))
      slot.keep(heap, instance, rust.bytes);
    else heap.drop(rust.bytes);
  }
}
