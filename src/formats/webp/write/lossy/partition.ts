import type { Workspace } from '../../../../workspace/workspace.js';
import { TOKEN_BATCH, TOKEN_BYTES } from './memory.js';

const WORD_BYTES = 4;

/** The bytes of one partition, as the boolean coder makes them from tokens. A frame writes one at a time. */
export class Partition {
  readonly pieces: Uint8Array[] = [];
  length = 0;

  /** `frame` is the kernels' state, and `words` has room for their output of one batch. */
  constructor(
    private readonly workspace: Workspace,
    private readonly frame: number,
    private readonly words: number,
  ) {}

  /** Codes the tokens from the address `from`, but no more than a batch, and gives the address of the next. */
  write(from: number, end: number): number {
    const next = Math.min(end, from + TOKEN_BATCH * TOKEN_BYTES);
    const to = this.words + WORD_BYTES;
    this.take(this.workspace.kernels.vp8WriteTokens(this.frame, from, next, to) - to);
    return next;
  }

  end(): void {
    this.take(this.workspace.kernels.vp8EndPartition(this.frame, this.words + WORD_BYTES));
  }

  private take(length: number): void {
    const { bytes, ints } = this.workspace;
    if (ints[this.words / WORD_BYTES]) this.carry();
    ints[this.words / WORD_BYTES] = 0;
    const start = this.words + WORD_BYTES;
    const words = bytes.slice(start, start + Math.ceil(length / WORD_BYTES) * WORD_BYTES);
    this.pieces.push(Buffer.from(words.buffer).swap32().subarray(0, length));
    this.length += length;
  }

  /** Adds one to the number that the pieces spell. */
  private carry(): void {
    for (let index = this.pieces.length - 1; index >= 0; index--) {
      const piece = this.pieces[index];
      for (let at = piece.length - 1; at >= 0; at--) if (piece[at]++ < 255) return;
    }
  }
}
