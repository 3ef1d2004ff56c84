/** The frame tag has 19 bits for the size of the first partition, which holds the header and all modes. */
export const MAX_FIRST_PARTITION_BYTES = 2 ** 19 - 1;

/** What is left for macroblocks, after the longest header and the boolean coder's own waste. */
const USABLE_BITS = 8 * 0.97 * (MAX_FIRST_PARTITION_BYTES - 4096);

/** The most that a macroblock's segment and its flag for skipping take on average. */
const FLAG_BITS = 3;
/** DC_PRED for luma and chroma. The largest frame has room for 3.8 bits a macroblock. */
const PLAIN_BITS = 3.45;
/** Sixteen subblocks in their least likely modes. */
const MOST_BITS = 16 * 40;

/** Modes are priced as other bits while they keep to this share of their room. */
const FREE_SHARE = 0.85;
/** Their price doubles whenever they overspend by this share of it. */
const DOUBLING_SHARE = 0.01;
const MAX_PRICE = 256;

/** Keeps a frame's modes within the first partition. Only frames of more than about 20 megapixels feel it. */
export class ModeBudget {
  /** Whether there is room for segments and for skipping. */
  readonly flagged: boolean;
  /** The bits that modes may take beyond the plainest. */
  private readonly room: number;

  constructor(private readonly macroblocks: number) {
    this.flagged = USABLE_BITS / macroblocks > PLAIN_BITS + 2 * FLAG_BITS;
    this.room = USABLE_BITS - macroblocks * (PLAIN_BITS + (this.flagged ? FLAG_BITS : 0));
  }

  /**
   * What a bit of modes should count for in the next `count` macroblocks, after `done` that took `bits`.
   * Nothing, if they must all be as plain as can be.
   */
  price(done: number, bits: number, count: number): number | undefined {
    const used = bits - done * PLAIN_BITS;
    if (used + count * MOST_BITS > this.room) return undefined;
    const overspent = used / this.room - (FREE_SHARE * done) / this.macroblocks;
    return Math.min(2 ** (Math.max(overspent, 0) / DOUBLING_SHARE), MAX_PRICE);
  }
}
