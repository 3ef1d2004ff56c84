import { viewOf } from '../image/byte-reader.js';
import { corrupt, ScanlineError } from '../image/errors.js';
import type { Job } from '../image/job.js';
import { Workspace } from '../workspace/workspace.js';

/** Fills `target` with the next compressed bytes and gives their number, which is smaller only at their end. */
export type CompressedInput = (target: Uint8Array) => number | Promise<number>;

const WINDOW_BYTES = 32_768;
const INPUT_BYTES = 32_768;
/** How much is decompressed ahead of the reader: enough to make moving the window cheap. */
const AHEAD_BYTES = 192 * 1024;
/** The kernel finishes the match that it has begun. */
const OVERRUN_BYTES = 512;
const MAX_STATE_BYTES = 32_768;
const HEADER_BYTES = 2;
const CHECKSUM_BYTES = 4;

// What the kernel returns, and the fields of its state.
const [NEEDS_INPUT, NEEDS_ROOM, ENDED, DAMAGED] = [0, 1, 2, 3];
const [POSITION, OUTPUT] = [0, 1];

export function isZlibHeader([method, flags]: Uint8Array): boolean {
  const needsDictionary = (flags & 0x20) !== 0;
  return (method & 0x8f) === 8 && (method * 256 + flags) % 31 === 0 && !needsDictionary;
}

export function sourceOf(bytes: Uint8Array): CompressedInput {
  let position = 0;
  return (target) => {
    const piece = bytes.subarray(position, (position += target.length));
    target.set(piece);
    return piece.length;
  };
}

/**
 * Decompresses zlib or bare deflate streams in a workspace, no further ahead than a fixed amount. Input is taken in pieces of
 * a fixed size, so nothing depends on how it arrives, and damage is reported only once the reader gets to it.
 */
export class Inflater {
  static memory(maxRead: number): number {
    return MAX_STATE_BYTES + INPUT_BYTES + WINDOW_BYTES + maxRead + AHEAD_BYTES + OVERRUN_BYTES;
  }

  private readonly state: number;
  private readonly fields: Int32Array;
  private readonly input: Uint8Array;
  private readonly window: number;
  private readonly limit: number;
  private source: CompressedInput = () => 0;
  private inputBytes = 0;
  private status = ENDED;
  private checksum = 1;
  private unread = 0;

  /** `subject` starts its error messages: "The PNG's pixel data". `maxRead` is the most that `fill` is asked for. */
  constructor(
    private readonly workspace: Workspace,
    private readonly job: Pick<Job, 'pause'>,
    private readonly subject: string,
    maxRead: number,
  ) {
    this.state = workspace.allocate(workspace.kernels.inflateStateBytes());
    this.fields = workspace.ints.subarray(this.state / 4);
    const input = workspace.allocate(INPUT_BYTES);
    this.input = workspace.bytes.subarray(input, input + INPUT_BYTES);
    this.window = workspace.allocate(WINDOW_BYTES + maxRead + AHEAD_BYTES + OVERRUN_BYTES);
    this.limit = this.window + WINDOW_BYTES + maxRead + AHEAD_BYTES;
  }

  /** How many bytes `take` can give now. */
  get available(): number {
    return this.fields[OUTPUT] - this.unread;
  }

  /** Whether the stream's last block has been decompressed. */
  get ended(): boolean {
    return this.status === ENDED;
  }

  /** Starts on a stream, and drops what is left of the one before. */
  async begin(source: CompressedInput, wrapper: 'zlib' | 'none' = 'zlib'): Promise<void> {
    this.workspace.kernels.beginInflate(this.state, this.window);
    this.source = source;
    this.unread = this.window;
    this.checksum = 1;
    this.inputBytes = 0;
    this.status = NEEDS_INPUT;
    await this.readInput();
    const headerBytes = wrapper === 'zlib' ? HEADER_BYTES : 0;
    if (this.inputBytes < headerBytes) return;
    this.fields[POSITION] = headerBytes * 8;
    this.status = wrapper === 'none' || isZlibHeader(this.input) ? NEEDS_ROOM : DAMAGED;
  }

  /** Makes `count` bytes available. False if the stream or its source ends first. */
  async fill(count: number): Promise<boolean> {
    const { kernels } = this.workspace;
    while (this.available < count) {
      if (this.status === DAMAGED) throw corrupt(`${this.subject} is damaged: it cannot be decompressed.`);
      if (this.ended || (this.status === NEEDS_INPUT && !(await this.readInput()))) return false;
      if (this.fields[OUTPUT] >= this.limit) this.moveWindow();
      const start = this.fields[OUTPUT];
      this.status = kernels.inflate(
        this.state,
        this.input.byteOffset,
        this.inputBytes,
        this.window,
        this.limit,
      );
      this.checksum = kernels.adler32(this.checksum, start, this.fields[OUTPUT] - start);
      await this.job.pause();
    }
    return true;
  }

  /** The address of the next `count` available bytes, which stay there until the next `fill`. */
  take(count: number): number {
    this.unread += count;
    return this.unread - count;
  }

  /** Verifies the checksum if the stream ends here and has one. A surplus is not decompressed. */
  async finish(): Promise<void> {
    if ((await this.fill(1)) || !this.ended) return;
    const checksumAt = (): number => Math.ceil(this.fields[POSITION] / 8);
    if (checksumAt() + CHECKSUM_BYTES > this.inputBytes) await this.readInput();
    if (checksumAt() + CHECKSUM_BYTES > this.inputBytes) return;
    if (viewOf(this.input).getInt32(checksumAt()) !== (this.checksum | 0))
      throw corrupt(`${this.subject} is damaged: its checksum is wrong.`);
  }

  /** Once the stream has ended: what was read beyond it. */
  unusedInput(): Uint8Array {
    return this.input.slice(Math.ceil(this.fields[POSITION] / 8), this.inputBytes);
  }

  private async readInput(): Promise<boolean> {
    const used = this.fields[POSITION] >>> 3;
    this.input.copyWithin(0, used, this.inputBytes);
    this.fields[POSITION] -= used * 8;
    this.inputBytes -= used;
    const count = await this.source(this.input.subarray(this.inputBytes));
    this.inputBytes += count;
    return count > 0;
  }

  private moveWindow(): void {
    const kept = Math.min(this.unread, this.fields[OUTPUT] - WINDOW_BYTES);
    this.workspace.bytes.copyWithin(this.window, kept, this.fields[OUTPUT]);
    this.unread -= kept - this.window;
    this.fields[OUTPUT] -= kept - this.window;
  }
}

/**
 * A whole zlib stream, or nothing if it is damaged. `charge` is told the size of each piece of the result
 * before it is kept, and stops a bomb by throwing.
 */
export async function inflateWhole(
  bytes: Uint8Array,
  job: Job,
  charge: (bytes: number) => Promise<void>,
): Promise<Uint8Array | undefined> {
  const workspace = Workspace.acquire(Inflater.memory(1));
  try {
    const inflater = new Inflater(workspace, job, 'The data', 1);
    const pieces: Uint8Array[] = [];
    await inflater.begin(sourceOf(bytes));
    while (await inflater.fill(1)) {
      const count = inflater.available;
      await charge(count);
      const start = inflater.take(count);
      pieces.push(workspace.bytes.slice(start, start + count));
    }
    await inflater.finish();
    return inflater.ended ? new Uint8Array(Buffer.concat(pieces)) : undefined;
  } catch (error) {
    if (error instanceof ScanlineError && error.code === 'corrupt_image') return undefined;
    throw error;
  } finally {
    workspace.release();
  }
}
