import type { ByteReader } from '../../../image/byte-reader.js';
import { corrupt, quote } from '../../../image/errors.js';

const [TAB, LF, CR, SPACE, HASH, ZERO] = [...'\t\n\r #0'].map((character) => character.charCodeAt(0));

/** No size or sample is larger, and a number that stops growing here cannot overflow. */
const MAX_NUMBER = 2 ** 31 - 1;

const isSpace = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= CR);

/** Reads the text of a Netpbm file: numbers and lines, with white space and comments between them. */
export class Scanner {
  private commentEnd = -Infinity;

  /** `onComment` gets each comment, without its `#`, and whether the line before was one too.
   * `onText` hears of text before it is kept, and may refuse it. */
  constructor(
    readonly reader: ByteReader,
    private readonly onComment: (comment: Uint8Array, adjoins: boolean) => void,
    private readonly onText: (length: number) => void,
  ) {}

  /** The rest of the line, without the line feed or, if `endsAtCr`, carriage return that ends it. */
  async line(endsAtCr: boolean): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    while (await this.reader.fill(1)) {
      const end = this.reader.buffered.findIndex((byte) => byte === LF || (endsAtCr && byte === CR));
      const part = this.reader.consume(end < 0 ? this.reader.buffered.length : end);
      this.onText(part.length);
      parts.push(part);
      if (end >= 0) break;
    }
    return Buffer.concat(parts);
  }

  /** Takes in the comment that comes next, if one does. */
  async comment(endsAtCr = true): Promise<boolean> {
    if ((await this.reader.peek(1))[0] !== HASH) return false;
    const adjoins = this.reader.position - this.commentEnd <= '\r\n'.length;
    this.onText(this.reader.consume(1).length);
    this.onComment(await this.line(endsAtCr), adjoins);
    this.commentEnd = this.reader.position;
    return true;
  }

  /** Passes over white space and comments. */
  async skipBlanks(endsAtCr = true): Promise<void> {
    while (await this.reader.fill(1)) {
      const end = this.reader.buffered.findIndex((byte) => !isSpace(byte));
      this.reader.consume(end < 0 ? this.reader.buffered.length : end);
      if (end >= 0 && !(await this.comment(endsAtCr))) return;
    }
  }

  /** Fills `target` with decimal numbers, which are single digits if `digits`. It stops right after the last. */
  async numbers(target: Uint32Array, digits = false): Promise<void> {
    const { reader } = this;
    let count = 0;
    let value = -1;
    while (count < target.length) {
      if (!(await reader.fill(1))) {
        if (value < 0 || count < target.length - 1) throw reader.truncated();
        target[count] = value;
        return;
      }
      const bytes = reader.buffered;
      let at = 0;
      while (at < bytes.length && count < target.length) {
        const digit = bytes[at] - ZERO;
        if (digit >= 0 && digit <= 9) {
          if (digits) target[count++] = digit;
          else value = value < 0 ? digit : Math.min(10 * value + digit, MAX_NUMBER);
          at++;
        } else if (bytes[at] !== HASH && !isSpace(bytes[at])) {
          const found = quote(String.fromCharCode(bytes[at]));
          throw corrupt(
            `The Netpbm file has ${found} at byte ${reader.position + at}, where a number belongs.`,
          );
        } else if (value >= 0) {
          target[count++] = value;
          value = -1;
        } else if (bytes[at] === HASH) break;
        else at++;
      }
      reader.consume(at);
      if (at < bytes.length && count < target.length) await this.comment();
    }
  }
}
