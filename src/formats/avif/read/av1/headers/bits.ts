import { corrupt } from '../../../../../image/errors.js';

const MAX_LEADING_ZEROS = 32;

/** Reads the descriptors of section 4.10, whose most significant bit comes first. */
export class HeaderBits {
  private position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** How many bytes have been begun. */
  get bytesRead(): number {
    return Math.ceil(this.position / 8);
  }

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

  /** uvlc(). */
  golomb(): number {
    let zeros = 0;
    while (!this.flag() && zeros < MAX_LEADING_ZEROS) zeros++;
    return 2 ** zeros - 1 + this.take(zeros);
  }

  /** su(count). */
  signed(count: number): number {
    return (this.take(count) << (32 - count)) >> (32 - count);
  }

  /** ns(count): a number below `count`. */
  below(count: number): number {
    const width = 32 - Math.clz32(count);
    const short = 2 ** width - count;
    const value = this.take(width - 1);
    return value < short ? value : 2 * value - short + this.take(1);
  }

  /** Reads `count` of something, in order. */
  list<Item>(count: number, read: (index: number) => Item): Item[] {
    const items: Item[] = [];
    while (items.length < count) items.push(read(items.length));
    return items;
  }
}
