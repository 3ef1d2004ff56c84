import { cannotApply } from '../../../image/errors.js';
import { isGrey, type Picture } from '../../../image/picture.js';
import type { Chunks, Format, PlanarEncoding, WriteContext } from '../../../image/format.js';
import { Marker } from '../markers.js';
import { baselineWriter } from './baseline.js';
import { layOutFrame, SUBSAMPLINGS } from './frame.js';
import { frameSegments } from './headers.js';
import { planByLooks } from './perceptual/plan.js';
import { progressiveWriter } from './progressive.js';
import { Quantiser, stepsFor } from './quantiser.js';
import { join, marker, metadataSegments } from './structure.js';

const DEFAULT_QUALITY = 80;
/** The format has room for 65,535, but libjpeg, and so nearly every program, stops here. */
const MAX_SIDE = 65_500;

async function* after(first: Uint8Array, rest: Chunks): Chunks {
  yield first;
  yield* rest;
}

/** The frame and its scans, with libjpeg's tables and plain rounding. */
function planByNumber(picture: Picture, { job, options }: WriteContext): PlanarEncoding {
  const { quality = DEFAULT_QUALITY, progressive = false } = options;
  const grey = isGrey(picture);
  const subsampling = SUBSAMPLINGS[grey ? '444' : (options.subsampling ?? '420')];
  const frame = layOutFrame(picture, grey, subsampling);
  const steps = stepsFor(quality).slice(0, grey ? 1 : 2);
  const scans = progressive ? progressiveWriter(frame, job) : baselineWriter(frame);
  return {
    layout: 'planar',
    subsampling,
    memory: scans.memory,
    encode: (bands, _shape, workspace) =>
      after(
        frameSegments(frame, steps, progressive),
        scans.write(bands, new Quantiser(workspace, steps), workspace),
      ),
  };
}

/** The metadata waits for the frame's first chunk, so that nothing is sent of a picture that fails before it. */
async function* fileOf(head: readonly Uint8Array[], frame: Chunks): Chunks {
  let unsent = head;
  for await (const chunk of frame) {
    yield unsent.length > 0 ? join([...unsent, chunk]) : chunk;
    unsent = [];
  }
  yield marker(Marker.EOI);
}

function plan(picture: Picture, context: WriteContext): PlanarEncoding {
  const { width, height } = picture;
  if (Math.max(width, height) > MAX_SIDE) {
    throw cannotApply(
      `A JPEG has at most ${MAX_SIDE} pixels a side, and the result is ${width}x${height}. Make it smaller or use format=png.`,
    );
  }
  const { job, options, metadata } = context;
  const head = metadataSegments(metadata, job);
  const frame = (options.perceptual ? planByLooks : planByNumber)(picture, context);
  return {
    ...frame,
    memory: head.reduce((sum, part) => sum + 2 * part.length, frame.memory),
    encode: (bands, shape, workspace) => fileOf(head, frame.encode(bands, shape, workspace)),
  };
}

export const jpegWriting: Pick<Format, 'encoder'> = {
  encoder: {
    alpha: false,
    animation: false,
    lossy: true,
    looks: (score) => ({ perceptual: true, quality: score }),
    profiles: ['gray', 'srgb'],
    carries: ['text', 'exif', 'xmp', 'iptc', 'density'],
    plan,
  },
};
