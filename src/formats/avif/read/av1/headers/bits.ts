import { Bits } from '../../../../../isobmff/bits.js';

/** Adds the descriptors of section 4.10 that only AV1 has. */
export class HeaderBits extends Bits {
  private count = 0;

  /** How many bytes have been begun. */
  get bytesRead(): number {
    return Math.ceil(this.count / 8);
  }

  override skip(count: number): void {
    this.count += count;
    super.skip(count);
  }

  override flag(): boolean {
    this.count++;
    return super.flag();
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
