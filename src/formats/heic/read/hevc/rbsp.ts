import { damaged } from './errors.js';
import { UNIT_HEADER_BYTES } from './units.js';

const MAX_LEADING_ZEROS = 31;

/** Reads the syntax elements of a NAL unit (H.265, 7.2), and passes over its emulation prevention bytes. */
export class Rbsp {
  /** How many of the unit's bytes have been begun. */
  position = UNIT_HEADER_BYTES;

  private byte = 0;
  private bitsLeft = 0;
  private zeros = 0;

  /** `subject` names the unit in errors. */
  constructor(
    private readonly unit: Uint8Array,
    private readonly subject: string,
  ) {}

  flag(): boolean {
    if (this.bitsLeft === 0) this.nextByte();
    return ((this.byte >> --this.bitsLeft) & 1) === 1;
  }

  /** u(n). */
  take(count: number): number {
    let value = 0;
    while (count-- > 0) value = 2 * value + Number(this.flag());
    return value;
  }

  /** u(n) for an index into a list of `length`, with as many bits as that needs. */
  index(name: string, length: number): number {
    return this.checked(name, this.take(length > 1 ? Math.ceil(Math.log2(length)) : 0), 0, length - 1);
  }

  /** ue(v). */
  unsigned(name: string, max: number): number {
    return this.checked(name, this.golomb(), 0, max);
  }

  /** se(v). */
  signed(name: string, min: number, max: number): number {
    const code = this.golomb();
    return this.checked(name, code % 2 === 1 ? (code + 1) / 2 : 0 - code / 2, min, max);
  }

  /** Passes over `count` of ue(v) or se(v). */
  skipCodes(count: number): void {
    while (count-- > 0) this.golomb();
  }

  checked(name: string, value: number, min: number, max: number): number {
    if (value >= min && value <= max) return value;
    throw damaged(`its ${this.subject} has ${value} for ${name}, which must be from ${min} to ${max}`);
  }

  private golomb(): number {
    let zeros = 0;
    while (!this.flag())
      if (++zeros > MAX_LEADING_ZEROS) throw damaged(`its ${this.subject} has too long a code`);
    return 2 ** zeros - 1 + this.take(zeros);
  }

  private nextByte(): void {
    if (this.zeros >= 2 && this.unit[this.position] === 3) {
      this.position++;
      this.zeros = 0;
    }
    if (this.position >= this.unit.length) throw damaged(`its ${this.subject} ends too soon`);
    this.byte = this.unit[this.position++];
    this.zeros = this.byte === 0 ? this.zeros + 1 : 0;
    this.bitsLeft = 8;
  }
}
