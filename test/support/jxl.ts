// Writes the smallest kind of JPEG XL (ISO/IEC 18181-1): 8x8 lossless layers, each of whose channels has one value.

export const Channel = { alpha: 0, black: 4 };
export const Blend = { replace: 0, alphaWeightedAdd: 3 };

class Bits {
  bits = [];

  /** Each field is a value and its length. */
  put(...fields) {
    for (const [value, length] of fields)
      for (let bit = 0; bit < length; bit++) this.bits.push((value >> bit) & 1);
    return this;
  }

  toBytes() {
    const bytes = Buffer.alloc(Math.ceil(this.bits.length / 8));
    for (const [at, bit] of this.bits.entries()) bytes[at >> 3] |= bit << (at & 7);
    return bytes;
  }
}

const [NO, YES] = [
  [0, 1],
  [1, 1],
];
/** Picks one of the four ways in which a number may be written. */
const way = (index) => [index, 2];

function imageHeader(channel) {
  const size = [YES, [0, 5], [1, 3]];
  const eightBits = [NO, way(0)];
  const extra =
    channel === Channel.alpha ? [YES] : [NO, way(2), [channel - 2, 4], ...eightBits, way(0), way(0)];
  const plainSrgb = [NO, YES];
  return new Bits()
    .put([0x0aff, 16], ...size, NO, NO, ...eightBits, YES, way(1), ...extra, ...plainSrgb, way(0), YES)
    .toBytes();
}

/** A tree of one leaf whose offset is the value, and no residuals. */
function constantSamples(value) {
  const [offset, bits] = [value > 0 ? 2 * value : -2 * value - 1, new Bits()];
  const log = Math.floor(Math.log2(offset));
  // Prefix codes, and a token for each power of two.
  const [prefixCodes, tokens] = [YES, [0, 4]];
  bits.put(YES, YES, NO, YES, way(0), prefixCodes, tokens);
  // An alphabet of 17, of which zero and the offset's token are used.
  bits.put(YES, [4, 4], [0, 4], way(1), way(1), [0, 5], [log + 1, 5]);
  bits.put(NO, NO, YES, [offset - 2 ** log, log], NO, NO);
  bits.put(NO, prefixCodes, tokens, NO);
  return bits.put(YES, YES, way(0)).toBytes();
}

function frame({ value, blend, clamp = false }, isLast) {
  const modular = [NO, way(0), YES, way(0), NO, way(0), way(0), way(1), way(0), NO];
  const blending =
    blend === Blend.replace ? [way(0)] : [way(3), [blend - 3, 2], way(0), [Number(clamp), 1], way(1)];
  const ending = isLast ? [YES] : [NO, way(1), NO];
  const noFilters = [NO, NO, way(0), way(0)];
  const header = new Bits().put(
    ...modular,
    ...blending,
    ...blending,
    ...ending,
    way(0),
    ...noFilters,
    way(0),
    NO,
  );
  const samples = constantSamples(value);
  return [header.toBytes(), new Bits().put(way(0), [samples.length, 10]).toBytes(), samples];
}

/** The first of `layers` must replace. All of a layer's channels have its `value`, which may be negative but not zero. */
export const jxlOf = (channel, layers) =>
  Buffer.concat([
    imageHeader(channel),
    ...layers.flatMap((layer, at) => frame(layer, at === layers.length - 1)),
  ]);
