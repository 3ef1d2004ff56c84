import { KernelSet } from './kernel-modules.js';
import type { Kernels } from './kernels.generated.js';

export type { Kernels };

const MIB = 1 << 20;
const PAGE_BYTES = 65_536;
const ALIGNMENT = 64;

/** A kernel may read and write this far past the end of a row or block, so that loops need no scalar tail. */
export const SLACK_BYTES = 64;

/** Addresses stay positive as 32-bit integers. */
export const MAX_WORKSPACE_BYTES = 2048 * MIB - PAGE_BYTES;

/** Pages cost nothing until they are touched, so ordinary jobs share one generous size. */
const STANDARD_BYTES = 128 * MIB;

/** For the kernels' static data, and for small blocks that no plan counts. */
const SPARE_BYTES = 32 * MIB;

/** Touched pages never go back to the system, so idle workspaces may hold this many between them. */
const MAX_IDLE_BYTES = 64 * MIB;
const MAX_IDLE_WORKSPACES = 8;

/** A job allocated far more than its plan said. */
export class WorkspaceFullError extends Error {}

const idle: Workspace[] = [];
let keptBytes = 0;

/**
 * One pipeline's instance of the kernels, with the memory that they work in.
 *
 * The memory never grows, so views of it stay valid. Blocks are not freed one by one: `release` wipes
 * them all, which is why a new block is zero and why no request can see another's pixels.
 */
export class Workspace {
  readonly kernels: Kernels;
  /** Views of the whole memory. Index the wider ones with `address / BYTES_PER_ELEMENT`. */
  readonly bytes: Uint8Array;
  readonly shorts: Int16Array;
  readonly ints: Int32Array;
  readonly floats: Float32Array;

  private readonly kernelSet: KernelSet;
  private top: number;
  private touched = 0;

  private constructor(capacity: number) {
    const pages = Math.ceil(capacity / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.kernelSet = new KernelSet(memory);
    this.kernels = this.kernelSet.kernels;
    this.bytes = new Uint8Array(memory.buffer);
    this.shorts = new Int16Array(memory.buffer);
    this.ints = new Int32Array(memory.buffer);
    this.floats = new Float32Array(memory.buffer);
    this.top = this.kernelSet.heapBase;
    keptBytes += this.bytes.length;
  }

  /** The size of this thread's workspaces, but for those that only wait to be collected. */
  static get keptBytes(): number {
    return keptBytes;
  }

  /** A wiped workspace with room to spare for a plan of `plannedBytes`. */
  static acquire(plannedBytes: number): Workspace {
    const capacity = Math.min(2 * plannedBytes + SPARE_BYTES, MAX_WORKSPACE_BYTES);
    // A plan also counts what a library holds elsewhere, so a large workspace may hardly be touched, and be kept.
    const last = idle.pop();
    if (last && last.bytes.length >= capacity) return last;
    last?.drop();
    return new Workspace(Math.max(capacity, STANDARD_BYTES));
  }

  get allocatedBytes(): number {
    return this.top - this.kernelSet.heapBase;
  }

  /** The address of `size` zeroed bytes, aligned for SIMD and followed by `SLACK_BYTES`. */
  allocate(size: number): number {
    const address = Math.ceil(this.top / ALIGNMENT) * ALIGNMENT;
    const end = address + Math.ceil(size) + SLACK_BYTES;
    if (!(size >= 0 && end <= this.bytes.length)) {
      throw new WorkspaceFullError(`No room for ${size} bytes after ${this.allocatedBytes}.`);
    }
    this.top = end;
    return address;
  }

  /** Copies `data` into a new block and gives its address. */
  store(data: ArrayBufferView): number {
    const address = this.allocate(data.byteLength);
    this.bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), address);
    return address;
  }

  /** Hands the workspace back for reuse. Nothing may touch it afterwards. */
  release(): void {
    this.touched = Math.max(this.touched, this.allocatedBytes);
    const held = idle.reduce((sum, other) => sum + other.touched, this.touched);
    if (held > MAX_IDLE_BYTES || idle.length >= MAX_IDLE_WORKSPACES) return this.drop();
    this.kernelSet.reset();
    this.kernels.wipe(this.kernelSet.heapBase, this.top);
    this.top = this.kernelSet.heapBase;
    idle.push(this);
  }

  private drop(): void {
    keptBytes -= this.bytes.length;
  }
}
