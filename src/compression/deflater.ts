import { viewOf } from '../image/byte-reader.js';
import type { Workspace } from '../workspace/workspace.js';

const WINDOW_BYTES = 32_768;
const MAX_STATE_BYTES = 256 * 1024;
const ZLIB_HEADER = [0x78, 0x9c];
const CHECKSUM_BYTES = 4;

/** How many earlier places are tried for a match, at each effort. */
const TRIES = [1, 2, 3, 4, 8, 16, 32, 64, 128, 512, 2048];

/** A literal takes 15 bits at most, and a block that was held back from earlier writes 48 for each token. */
const outputBytes = (maxWrite: number): number => 2 * maxWrite + 128 * 1024;

/** Compresses zlib streams, one after another, from bytes that are put straight into its window. */
export class Deflater {
  static memory(maxWrite: number): number {
    return MAX_STATE_BYTES + WINDOW_BYTES + maxWrite + outputBytes(maxWrite);
  }

  /** Where the bytes for each `write` go. The window's older bytes end here. */
  readonly input: number;
  private readonly state: number;
  private readonly output: number;
  private written = 0;
  private checksum = 1;

  /** `effort` is 0 to 10. */
  constructor(
    private readonly workspace: Workspace,
    maxWrite: number,
    private readonly effort: number,
  ) {
    this.state = workspace.allocate(workspace.kernels.deflateStateBytes());
    this.input = workspace.allocate(WINDOW_BYTES + maxWrite) + WINDOW_BYTES;
    this.output = workspace.allocate(outputBytes(maxWrite));
  }

  /**
   * Takes in `count` bytes at `input`, and gives the next piece of the stream, which may be empty.
   * `noisy` says that they are the residuals of a photo.
   */
  write(count: number, last: boolean, noisy = false): Uint8Array {
    const { input, state, output, written } = this;
    const { kernels, bytes, ints } = this.workspace;
    // The state starts with the number of bits in the output.
    const position = state / 4;
    if (written === 0) {
      bytes.set([...ZLIB_HEADER, 0], output);
      ints[position] = 8 * ZLIB_HEADER.length;
      this.checksum = 1;
    }
    const window = input - Math.min(written, WINDOW_BYTES);
    kernels.deflate(
      state,
      window,
      input - written,
      input,
      input + count,
      TRIES[this.effort],
      noisy,
      last,
      output,
    );
    this.checksum = kernels.adler32(this.checksum, input, count);
    this.written = last ? 0 : written + count;
    if (last) {
      const end = output + Math.ceil(ints[position] / 8);
      viewOf(bytes).setInt32(end, this.checksum);
      return bytes.slice(output, end + CHECKSUM_BYTES);
    }
    bytes.copyWithin(input - WINDOW_BYTES, input + count - WINDOW_BYTES, input + count);
    const piece = bytes.slice(output, output + Math.floor(ints[position] / 8));
    bytes[output] = bytes[output + piece.length];
    ints[position] %= 8;
    return piece;
  }
}
