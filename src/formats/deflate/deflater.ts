import { constants, deflateRawSync } from 'node:zlib';
import type { Workspace } from '../../kernels/workspace.js';

const WINDOW_BYTES = 32_768;
const SEGMENT_BYTES = 256 * 1024;
const ZLIB_HEADER = Uint8Array.of(0x78, 0x9c);

/** Compresses zlib streams, one after another, from bytes that are written straight into its window. */
export class Deflater {
  static memory(maxWrite: number): number {
    return WINDOW_BYTES + 3 * (SEGMENT_BYTES + maxWrite);
  }

  /** Where the next bytes go. */
  address: number;
  private readonly window: number;
  private pending: number;
  private checksum = 1;

  /** `effort` is 0 to 10. */
  constructor(
    private readonly workspace: Workspace,
    maxWrite: number,
    private readonly effort: number,
  ) {
    this.address = this.pending = this.window = workspace.allocate(WINDOW_BYTES + SEGMENT_BYTES + maxWrite);
  }

  /** Takes in `count` bytes at `address`, and gives the next piece of the stream if one is ready. */
  write(count: number): Uint8Array | undefined {
    this.address += count;
    if (this.address - this.pending < SEGMENT_BYTES) return undefined;
    const piece = this.compress(constants.Z_SYNC_FLUSH);
    this.workspace.bytes.copyWithin(this.window, this.address - WINDOW_BYTES, this.address);
    this.address = this.pending = this.window + WINDOW_BYTES;
    return piece;
  }

  /** The last piece of the stream. */
  finish(): Uint8Array {
    const piece = Buffer.concat([this.compress(constants.Z_FINISH), Buffer.alloc(4)]);
    piece.writeInt32BE(this.checksum | 0, piece.length - 4);
    this.address = this.pending = this.window;
    this.checksum = 1;
    return piece;
  }

  private compress(finishFlush: number): Uint8Array {
    const { bytes, kernels } = this.workspace;
    const first = this.pending === this.window;
    this.checksum = kernels.adler32(this.checksum, this.pending, this.address - this.pending);
    const piece = deflateRawSync(bytes.subarray(this.pending, this.address), {
      level: Math.min(this.effort + 1, 9),
      finishFlush,
      dictionary: first ? undefined : bytes.subarray(this.window, this.pending),
    });
    return first ? Buffer.concat([ZLIB_HEADER, piece]) : piece;
  }
}
