import { corrupt } from '../image/errors.js';

const MAX_LEADING_ZEROS = 32;

/** Reads the headers of AV1 and HEVC, whose most significant bit comes first. */
export class Bits {
  private position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  skip(count: number): void {
    this.position += count;
  }

  flag(): boolean {
    if (this.position >= 8 * this.bytes.length)
      throw corrupt("The image is truncated or damaged: its codec's header ends too soon.");
    return ((this.bytes[this.position >> 3] << (this.position++ & 7)) & 0x80) !== 0;
  }

  take(count: number): number {
    let value = 0;
    for (let bit = 0; bit < count; bit++) value = 2 * value + Number(this.flag());
    return value;
  }

  /** An exponential Golomb code: HEVC's ue(v) and AV1's uvlc(). */
  golomb(): number {
    let zeros = 0;
    while (!this.flag() && zeros < MAX_LEADING_ZEROS) zeros++;
    return 2 ** zeros - 1 + this.take(zeros);
  }
}
