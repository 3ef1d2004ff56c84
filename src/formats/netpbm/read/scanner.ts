import type { ByteReader } from '../../../image/byte-reader.js';
import { corrupt, quote } from '../../../image/errors.js';

const [TAB, LF, CR, SPACE, HASH, ZERO] = [...'\t\n\r #0'].map((character) => character.charCodeAt(0));

/** No size or sample is larger, and a number that stops growing here cannot overflow. */
const MAX_NUMBER = 2 ** 31 - 1;

const MAX_LINE_BYTES = 65_536;

const isSpace = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= CR);

/** Reads the text of a Netpbm file: numbers and lines, with white space and comments between them. */
export class Scanner {
  private commentEnd = -Infinity;

  /**
   * `onComment` gets each comment, without its `#`, and whether the line before was one too. `admitText` is
   * asked before more of a comment is kept. Once it refuses, comments are skipped.
   */
  constructor(
    readonly reader: ByteReader,
    private readonly onComment: (comment: Uint8Array, adjoins: boolean) => void,
    private readonly admitText: (length: number) => boolean,
  ) {}

  /** The rest of a line of a PAM header, without its line feed. */
  async line(): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    let length = 0;
    await this.passLine(false, (part) => {
      if ((length += part.length) > MAX_LINE_BYTES)
        throw corrupt(`The PAM header has a line of more than ${MAX_LINE_BYTES} bytes.`);
      parts.push(part);
    });
    return Buffer.concat(parts);
  }

  /** Takes in the comment that comes next, if one does. */
  async comment(endsAtCr = true): Promise<boolean> {
    if ((await this.reader.peek(1))[0] !== HASH) return false;
    const adjoins = this.reader.position - this.commentEnd <= '\r\n'.length;
    const parts: Uint8Array[] = [];
    let admitted = this.admitText(this.reader.consume(1).length);
    await this.passLine(endsAtCr, (part) => {
      if ((admitted &&= this.admitText(part.length))) parts.push(part);
    });
    if (admitted) this.onComment(Buffer.concat(parts), adjoins);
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

  /** Hands over the rest of the line, without the line feed or, if `endsAtCr`, carriage return that ends it. */
  private async passLine(endsAtCr: boolean, take: (part: Uint8Array) => void): Promise<void> {
    while (await this.reader.fill(1)) {
      const end = this.reader.buffered.findIndex((byte) => byte === LF || (endsAtCr && byte === CR));
      take(this.reader.consume(end < 0 ? this.reader.buffered.length : end));
      if (end >= 0) break;
    }
  }
}
