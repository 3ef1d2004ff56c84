import { TruncatedError } from '../../../image/errors.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { ShortDataError, type Span } from './span.js';

/** The words that the kernels know from kernels/webp/read-window.ts. Theirs may follow. */
const Field = {
  /** The address of the first byte, or of what follows it if the bytes lie in reverse. */
  origin: 0,
  /** How many bits have been read. */
  position: 1,
  /** A kernel starts nothing new from a position past this. */
  limit: 2,
} as const;
const STATE_BYTES = 64;

const CAPACITY = 48 * 1024;
/** More than a kernel reads between two looks at the limit: a macroblock, a group of codes or a row of a tile. */
const MARGIN = 12 * 1024;
/** Kernels load this far ahead of what they use. */
const LOOKAHEAD = 16;

/** The part of a bitstream that kernels are reading. */
export class Window {
  static readonly MEMORY = STATE_BYTES + CAPACITY + MARGIN;

  /** What kernels are given. */
  readonly address: number;

  private readonly origin: number;
  private length = 0;
  private source?: Span;
  private truncation?: TruncatedError;

  /** With `reversed`, each byte lies before the one that it follows. */
  constructor(
    private readonly workspace: Workspace,
    private readonly reversed: boolean,
  ) {
    this.address = workspace.allocate(Window.MEMORY);
    this.origin = this.address + (reversed ? Window.MEMORY : STATE_BYTES);
    workspace.ints[this.address / 4 + Field.origin] = this.origin;
  }

  private get position(): number {
    return this.workspace.ints[this.address / 4 + Field.position];
  }

  private set position(bits: number) {
    this.workspace.ints[this.address / 4 + Field.position] = bits;
  }

  /** Whether `fill` must come before more is read, or before what has been read is believed. */
  get starved(): boolean {
    return this.position > this.workspace.ints[this.address / 4 + Field.limit];
  }

  async open(source: Span): Promise<void> {
    this.source = source;
    this.truncation = undefined;
    this.length = this.position = 0;
    await this.load(source);
  }

  /** Feeds a starved window. Throws if more has been read than there is. */
  async fill(): Promise<void> {
    if (!this.starved) return;
    if (!this.source) throw this.truncation ?? new ShortDataError();
    if (this.length > CAPACITY - MARGIN) this.dropWhatIsRead();
    await this.load(this.source);
  }

  /** The next few bits of a window that is not reversed, the lowest first. */
  readBits(count: number): number {
    const { position } = this;
    const { bytes } = this.workspace;
    const at = this.origin + (position >> 3);
    this.position = position + count;
    return ((bytes[at] | (bytes[at + 1] << 8)) >> (position & 7)) & ((1 << count) - 1);
  }

  private async load(source: Span): Promise<void> {
    const { bytes, ints } = this.workspace;
    try {
      while (source.left > 0 && this.length <= (this.position >> 3) + MARGIN) {
        const piece = await source.readSome(CAPACITY - this.length);
        const at = this.addressOf(this.length, piece.length);
        bytes.set(piece, at);
        if (this.reversed) bytes.subarray(at, at + piece.length).reverse();
        this.length += piece.length;
      }
    } catch (error) {
      // What has come is decoded first.
      if (!(error instanceof TruncatedError)) throw error;
      this.truncation = error;
    }
    const ended = source.left === 0 || this.truncation !== undefined;
    ints[this.address / 4 + Field.limit] = 8 * (ended ? this.length : this.length - MARGIN);
    if (!ended) return;
    this.source = undefined;
    const after = this.addressOf(this.length, LOOKAHEAD);
    bytes.fill(0, after, after + LOOKAHEAD);
  }

  private dropWhatIsRead(): void {
    const read = this.position >> 3;
    this.length -= read;
    this.position &= 7;
    const from = this.addressOf(read, this.length);
    this.workspace.bytes.copyWithin(this.addressOf(0, this.length), from, from + this.length);
  }

  /** The lowest address of `count` bytes from `offset` on. */
  private addressOf(offset: number, count: number): number {
    return this.reversed ? this.origin - offset - count : this.origin + offset;
  }
}
