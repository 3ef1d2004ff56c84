// AV1 streams of random bits, for the tools that no encoder uses. Any bits decode to blocks with typical modes and
// coefficients, so only the headers need care: they are drawn again until they describe a frame that decoders must
// accept.
import { HeaderBits } from '../../src/formats/avif/read/av1/headers/bits.js';
import { readFrameHeader } from '../../src/formats/avif/read/av1/headers/frame.js';
import { emptySlots, FrameType } from '../../src/formats/avif/read/av1/headers/opening.js';
import { isLossless } from '../../src/formats/avif/read/av1/headers/quantisation.js';
import { readSequenceHeader } from '../../src/formats/avif/read/av1/headers/sequence.js';
import { UnitType } from '../../src/formats/avif/read/av1/units.js';
import { ScanlineError } from '../../src/image/errors.js';
import { unitOf } from './av1-decoding.js';
import { random } from './images.js';

const BASE_LAYER = { temporalId: 0, spatialId: 0 };
/** Larger steps could take a transform beyond its range, where decoders may differ. */
const MAX_INDEX = 100;

const bytesOf = (bits) => Buffer.from(bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
const field = (width, value) => value.toString(2).padStart(width, '0');

/** Makes up each bit that a parser asks for after `start`. */
class RandomBits extends HeaderBits {
  text = '';

  constructor(
    private readonly next,
    private readonly start,
  ) {
    super(new Uint8Array());
  }

  flag() {
    this.text += this.start[this.text.length] ?? (this.next() < 0.5 ? '1' : '0');
    return this.text.endsWith('1');
  }

  skip(count) {
    this.take(count);
  }
}

function draw(next, start, read, isFit) {
  for (;;) {
    const bits = new RandomBits(next, start());
    try {
      const header = read(bits);
      if (isFit(header)) return { header, text: bits.text };
    } catch (error) {
      if (!(error instanceof ScanlineError)) throw error;
    }
  }
}

function drawSequence(next, { width, height }, mayHaveGrain) {
  const sides = [width - 1, height - 1].map((side) => side.toString(2));
  const sizes = sides.map(({ length }) => field(4, length - 1)).join('') + sides.join('');
  const start = () => field(3, Math.floor(3 * next())) + field(26, 0) + sizes + field(1, 0);
  // Half of all partitions are forbidden in 4:2:2, and the identity matrix needs 4:4:4.
  const isFit = ({ facts: { chroma, signal }, hasSuperres, hasGrain }) =>
    !hasSuperres && chroma?.x === chroma?.y && signal.matrix > 0 && hasGrain === mayHaveGrain;
  return draw(next, start, readSequenceHeader, isFit);
}

const isInReach = (its, own) =>
  ['width', 'height'].every((side) => its[side] <= 2 * own[side] && own[side] <= 16 * its[side]);

function isFit(header, slots) {
  const { opening, size, inter, segmentation, quantisers, grain, deltas, tiles } = header;
  const isMild = ({ indexDelta }) => quantisers.baseIndex + indexDelta <= MAX_INDEX;
  const hasGrain = (plane) => grain?.model.planes[plane] !== undefined;
  if (
    header.hasBlockCopy ||
    deltas.indexShift > 1 ||
    !segmentation.segments.every(isMild) ||
    hasGrain(1) !== hasGrain(2)
  )
    return false;
  if (tiles.indexBits > 0 && tiles.sizeBytes < 3) return false;
  if (segmentation.isEnabled && !segmentation.segments.at(-1).isActive) return false;
  if (!inter) return opening.type === FrameType.key || opening.refreshed !== 0xff;
  // Unlike the specification and libgav1, dav1d 1.0 gives the chroma of a skipped lossless block the long loop filter.
  if (
    header.loopFilter.levels[0] + header.loopFilter.levels[1] > 0 &&
    segmentation.segments.some((segment) => isLossless(quantisers, segment))
  )
    return false;
  return inter.slots.every((slot) => slots[slot].frame && isInReach(slots[slot].frame.header.size, size));
}

function tileGroupOf(next, { tiles: { columnStarts, rowStarts, sizeBytes } }) {
  const sides = (starts) => starts.slice(1).map((end, index) => end - starts[index] + 32);
  const lengths = sides(rowStarts).flatMap((rows) =>
    sides(columnStarts).map((columns) => 16 * rows * columns),
  );
  const parts = lengths.flatMap((length, index) => {
    const size = Buffer.alloc(index < lengths.length - 1 ? sizeBytes : 0);
    if (size.length > 0) size.writeUIntLE(length - 1, 0, sizeBytes);
    return [size, new Uint8Array(length).map(() => 256 * next())];
  });
  return Buffer.concat([Buffer.alloc(lengths.length > 1 ? 1 : 0), ...parts]);
}

/**
 * The samples of a stream of `count` pictures. Only a single one may have grain, which a later one could take from
 * any frame.
 */
export function randomStream(seed, size, count) {
  const next = random(seed);
  const { header: sequence, text: sequenceText } = drawSequence(next, size, count === 1);
  const samples = [];
  let units = [unitOf(UnitType.sequenceHeader, bytesOf(`${sequenceText}1`))];
  let slots = emptySlots();
  while (samples.length < count) {
    const isFirst = !slots[0].frame;
    // A switch frame repeats the order hints of all slots, which chance would never do.
    const rareTypes = [
      FrameType.key,
      FrameType.intraOnly,
      sequence.inter.orderHintBits ? FrameType.inter : FrameType.switch,
    ];
    const type = isFirst ? FrameType.key : (rareTypes.at(Math.floor(12 * next())) ?? FrameType.inter);
    const isShown = isFirst || units.length > 0 || next() < 0.8;
    const isSegmented = next() < 0.4;
    let tried;
    const { header, text } = draw(
      next,
      () => `0${field(2, type)}${Number(isShown)}`,
      (bits) => readFrameHeader(bits, sequence, BASE_LAYER, (tried = [...slots])),
      (drawn) =>
        drawn.segmentation.isEnabled === isSegmented &&
        (tried.every(({ frame }) => frame) || (type === FrameType.key && isShown)) &&
        isFit(drawn, slots),
    );
    const { orderHint, refreshed } = header.opening;
    slots = slots.map((slot, index) => ((refreshed >> index) & 1 ? { orderHint, frame: { header } } : slot));
    units.push(unitOf(UnitType.frame, Buffer.concat([bytesOf(text), tileGroupOf(next, header)])));
    if (!isShown && (!header.opening.isShowable || !refreshed || next() < 0.5)) continue;
    if (!isShown) {
      const slot = 31 - Math.clz32(refreshed);
      units.push(unitOf(UnitType.frameHeader, bytesOf(`1${field(3, slot)}1`)));
      if (type === FrameType.key) slots.fill(slots[slot]);
    }
    samples.push(Buffer.concat(units));
    units = [];
  }
  return samples;
}
