import { corrupt } from '../image/errors.js';
import type { Workspace } from '../workspace/workspace.js';

/** The state and table of kernels/lzw, in either direction. */
export const LZW_STATE_BYTES = 64 + 65_536;

const WINDOW_BYTES = 32_768;
const LONGEST_STRING = 4096;
const INVALID = 2;

/** Unpacks LZW data, of GIF or of TIFF, a row at a time. */
export class LzwDecoder {
  static memory(rowBytes: number): number {
    return LZW_STATE_BYTES + WINDOW_BYTES + rowBytes + LONGEST_STRING;
  }

  private readonly state: number;
  private readonly input: number;
  private readonly output: number;
  private data: Uint8Array = new Uint8Array(0);
  private tiff = false;
  private inputEnd = 0;
  /** The decoded bytes that have not been asked for yet. */
  private start = 0;
  private end = 0;

  /** `rowBytes` is the most that one `read` will ask for. */
  constructor(
    private readonly workspace: Workspace,
    rowBytes: number,
  ) {
    this.state = workspace.allocate(LZW_STATE_BYTES);
    this.input = workspace.allocate(WINDOW_BYTES);
    this.output = workspace.allocate(rowBytes + LONGEST_STRING);
  }

  /** `rootBits` is 1 to 11. */
  begin(data: Uint8Array, rootBits: number, packing: 'gif' | 'tiff'): void {
    this.workspace.kernels.startLzwDecoding(this.state, rootBits);
    this.data = data;
    this.tiff = packing === 'tiff';
    this.inputEnd = 0;
    this.start = this.end = this.output;
  }

  /** The next `count` bytes, or fewer where the data ends: a view of the workspace, valid until the next call. */
  read(count: number): Uint8Array {
    if (this.end - this.start < count) this.decode(count);
    const bytes = this.workspace.bytes.subarray(this.start, Math.min(this.start + count, this.end));
    this.start += bytes.length;
    return bytes;
  }

  private decode(count: number): void {
    const { bytes, ints, kernels } = this.workspace;
    const [inputField, statusField] = [this.state / 4, this.state / 4 + 1];
    const limit = this.output + count;
    bytes.copyWithin(this.output, this.start, this.end);
    this.end -= this.start - this.output;
    this.start = this.output;
    while (ints[statusField] === 0) {
      this.end = kernels.decodeLzw(this.state, this.inputEnd, this.tiff, this.end, limit);
      if (this.end >= limit || this.data.length === 0) break;
      const window = this.data.subarray(0, WINDOW_BYTES);
      this.data = this.data.subarray(window.length);
      bytes.set(window, this.input);
      ints[inputField] = this.input;
      this.inputEnd = this.input + window.length;
    }
    if (ints[statusField] === INVALID)
      throw corrupt('The image data is damaged: it has an invalid LZW code.');
  }
}
