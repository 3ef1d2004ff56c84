// A frame's size (sections 5.9.5 to 5.9.9).
import type { Size } from '../../../../../image/picture.js';
import { damaged } from '../errors.js';
import type { HeaderBits } from './bits.js';
import type { SequenceHeader } from './sequence.js';

/** What the denominator of super-resolution is over. */
const UNSCALED = 8;

/** Its `width` is the one after super-resolution. */
export interface FrameSize extends Size {
  readonly codedWidth: number;
  readonly superresDenominator: number;
  /** In cells of 4x4 samples, as coded. */
  readonly columns: number;
  readonly rows: number;
}

function readSuperres(bits: HeaderBits, sequence: SequenceHeader, { width, height }: Size): FrameSize {
  const largest = sequence.facts.size;
  if (width > largest.width || height > largest.height)
    throw damaged('a frame is larger than its sequence allows');
  const superresDenominator = sequence.hasSuperres && bits.flag() ? UNSCALED + 1 + bits.take(3) : UNSCALED;
  const scaled = Math.floor((width * UNSCALED + (superresDenominator >> 1)) / superresDenominator);
  // Encoders and other decoders do not let a frame shrink below 16 samples.
  const codedWidth = Math.max(scaled, Math.min(width, 16));
  return {
    width,
    height,
    codedWidth,
    superresDenominator,
    columns: 2 * Math.ceil(codedWidth / 8),
    rows: 2 * Math.ceil(height / 8),
  };
}

/** `isOwn` is frame_size_override_flag. The size may be taken from one of `models`. */
export function readFrameSize(
  bits: HeaderBits,
  sequence: SequenceHeader,
  isOwn: boolean,
  models: readonly (Size | undefined)[],
): FrameSize {
  for (const model of models) {
    if (!bits.flag()) continue;
    if (!model) throw damaged('a frame takes its size from one that is missing');
    return readSuperres(bits, sequence, model);
  }
  const whole = isOwn
    ? { width: bits.take(sequence.widthBits) + 1, height: bits.take(sequence.heightBits) + 1 }
    : sequence.facts.size;
  const size = readSuperres(bits, sequence, whole);
  // The size to render at is only a hint.
  if (bits.flag()) bits.skip(32);
  return size;
}
