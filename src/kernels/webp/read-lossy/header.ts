// The frame header at the start of the first partition (RFC 6386, sections 9.2 to 9.11).
import { setStrength, SIMPLE_FILTER, STRENGTH_BYTES } from '../vp8-filter';
import { acStep, chromaDcStep, lumaDcStep, y2AcStep, y2DcStep } from '../vp8-steps';
import {
  BAND_COUNT,
  BANDS,
  BLOCK_KINDS,
  CHROMA,
  CONTEXTS,
  DEFAULT_TOKEN_PROBABILITIES,
  LUMA_WITH_DC,
  TOKEN_NODES,
  TOKEN_PROBABILITY_COUNT,
  TOKEN_UPDATE_PROBABILITIES,
  Y2,
  ZIGZAG,
} from '../vp8-tables';
import { readBool, readLiteral, readOptionalSigned } from './bools';
import {
  CONTEXT_BYTES,
  FILTER_FLAGS,
  HAS_SEGMENT_MAP,
  KIND_STEPS_BYTES,
  PLACE_BYTES,
  PLACE_OFFSET,
  PLACES,
  SEGMENT_PROBABILITIES,
  SEGMENT_STEPS_BYTES,
  SEGMENTS,
  SKIP_PROBABILITY,
  STEPS,
  STRENGTHS,
} from './frame';

const MAX_FILTER_LEVEL = 63;

/** Each segment's quantiser, then each one's filter level, then whether they replace the frame's or add to them. */
const SEGMENT_VALUES = memory.data(2 * SEGMENTS + 1);
const QUANTISERS = 0;
const FILTER_LEVELS = SEGMENTS;
const ABSOLUTE = 2 * SEGMENTS;

const BY_BAND = memory.data(TOKEN_PROBABILITY_COUNT + 16);

function readSegments(frame: usize, partition: usize): void {
  const hasMap = readLiteral(partition, 1);
  if (readLiteral(partition, 1)) {
    store<u8>(SEGMENT_VALUES, readLiteral(partition, 1), ABSOLUTE);
    for (let index = 0; index < 2 * SEGMENTS; index++)
      store<i8>(SEGMENT_VALUES + index, readOptionalSigned(partition, index < FILTER_LEVELS ? 7 : 6));
  }
  store<u32>(frame, hasMap, HAS_SEGMENT_MAP);
  for (let node = 0; hasMap && node < SEGMENTS - 1; node++)
    store<u8>(
      frame + node,
      readLiteral(partition, 1) ? readLiteral(partition, 8) : 255,
      SEGMENT_PROBABILITIES,
    );
}

function inSegment(feature: i32, segment: i32, frameValue: i32): i32 {
  return (
    <i32>load<i8>(SEGMENT_VALUES + feature + segment) + (load<u8>(SEGMENT_VALUES, ABSOLUTE) ? 0 : frameValue)
  );
}

/** Four deltas, of which a key frame uses the first. */
function readFirstDelta(partition: usize): i32 {
  const first = readOptionalSigned(partition, 6);
  for (let other = 1; other < 4; other++) readOptionalSigned(partition, 6);
  return first;
}

function readFilter(frame: usize, partition: usize): void {
  store<u32>(frame, readLiteral(partition, 1) ? SIMPLE_FILTER : 0, FILTER_FLAGS);
  const frameLevel = readLiteral(partition, 6);
  const sharpness = readLiteral(partition, 3);
  const hasDeltas = readLiteral(partition, 1) && readLiteral(partition, 1);
  const intraDelta = hasDeltas ? readFirstDelta(partition) : 0;
  const subblockDelta = hasDeltas ? readFirstDelta(partition) : 0;
  for (let index = 0; frameLevel && index < 2 * SEGMENTS; index++) {
    const level = inSegment(FILTER_LEVELS, index >> 1, frameLevel) + intraDelta + (index & 1) * subblockDelta;
    if (level > 0)
      setStrength(frame + STRENGTHS + index * STRENGTH_BYTES, min(level, MAX_FILTER_LEVEL), sharpness);
  }
}

function setSteps(steps: usize, kind: i32, dc: i32, ac: i32): void {
  const others = i16x8.splat(<i16>ac);
  const first = i16x8.replace_lane(i16x8.replace_lane(others, 0, <i16>dc), 4, <i16>dc);
  v128.store(steps + kind * KIND_STEPS_BYTES, first);
  v128.store(steps + kind * KIND_STEPS_BYTES, others, 16);
}

function readQuantisers(frame: usize, partition: usize): void {
  const frameIndex = readLiteral(partition, 7);
  const lumaDc = readOptionalSigned(partition, 4);
  const y2Dc = readOptionalSigned(partition, 4);
  const y2Ac = readOptionalSigned(partition, 4);
  const chromaDc = readOptionalSigned(partition, 4);
  const chromaAc = readOptionalSigned(partition, 4);
  for (let segment = 0; segment < SEGMENTS; segment++) {
    const index = inSegment(QUANTISERS, segment, frameIndex);
    const steps = frame + STEPS + segment * SEGMENT_STEPS_BYTES;
    setSteps(steps, LUMA_WITH_DC, lumaDcStep(index + lumaDc), acStep(index));
    setSteps(steps, Y2, y2DcStep(index + y2Dc), y2AcStep(index + y2Ac));
    setSteps(steps, CHROMA, chromaDcStep(index + chromaDc), acStep(index + chromaAc));
  }
}

function readTokenProbabilities(frame: usize, partition: usize): void {
  for (let index = 0; index < TOKEN_PROBABILITY_COUNT; index++) {
    const replaced = readBool(partition, load<u8>(TOKEN_UPDATE_PROBABILITIES + index));
    store<u8>(
      BY_BAND + index,
      replaced ? readLiteral(partition, 8) : load<u8>(DEFAULT_TOKEN_PROBABILITIES + index),
    );
  }
  for (let index = 0; index < 16 * BLOCK_KINDS; index++) {
    const place = frame + PLACES + index * PLACE_BYTES;
    const band = (index >> 4) * BAND_COUNT + load<u8>(BANDS + (index & 15));
    for (let context = 0; context < CONTEXTS; context++)
      v128.store(
        place + context * CONTEXT_BYTES,
        v128.load(BY_BAND + (band * CONTEXTS + context) * TOKEN_NODES),
      );
    const inBlock = <u32>load<u8>(ZIGZAG + (index & 15));
    store<u8>(place, 16 * (inBlock >> 2) + 2 * (inBlock & 3), PLACE_OFFSET);
  }
}

/** Comes after `vp8StartFrame`. Gives the number of partitions of tokens. */
export function vp8ReadHeader(frame: usize, partition: usize): u32 {
  // There is only one colour space, and clamping does no harm where it is said not to be needed.
  readLiteral(partition, 2);
  memory.fill(SEGMENT_VALUES, 0, ABSOLUTE + 1);
  if (readLiteral(partition, 1)) readSegments(frame, partition);
  readFilter(frame, partition);
  const partitions = 1 << readLiteral(partition, 2);
  readQuantisers(frame, partition);
  // Whether later frames keep these probabilities.
  readLiteral(partition, 1);
  readTokenProbabilities(frame, partition);
  store<i32>(frame, readLiteral(partition, 1) ? <i32>readLiteral(partition, 8) : -1, SKIP_PROBABILITY);
  return partitions;
}
