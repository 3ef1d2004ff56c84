import { cannotApply } from '../../../image/errors.js';
import { isGrey, type Picture } from '../../../image/picture.js';
import type { Subsampling } from '../../../image/planar.js';
import type { Format, PlanarEncoding, WriteContext } from '../../../image/format.js';
import { Marker } from '../markers.js';
import { baselineWriter } from './baseline.js';
import { layOutFrame } from './frame.js';
import { progressiveWriter } from './progressive.js';
import { Quantiser, stepsFor } from './quantiser.js';
import { frameSegments, join, marker, metadataSegments } from './structure.js';

const DEFAULT_QUALITY = 80;
const MAX_SIDE = 65_535;

const SUBSAMPLINGS: Readonly<Record<'420' | '422' | '444', Subsampling>> = {
  '420': { x: 2, y: 2 },
  '422': { x: 2, y: 1 },
  '444': { x: 1, y: 1 },
};

function plan(picture: Picture, { job, options, metadata }: WriteContext): PlanarEncoding {
  const { width, height } = picture;
  if (Math.max(width, height) > MAX_SIDE) {
    throw cannotApply(
      `A JPEG has at most ${MAX_SIDE} pixels a side, and the result is ${width}x${height}. Make it smaller or use format=png.`,
    );
  }
  const { quality = DEFAULT_QUALITY, progressive = false } = options;
  const grey = isGrey(picture);
  const subsampling = SUBSAMPLINGS[grey ? '444' : (options.subsampling ?? '420')];
  const frame = layOutFrame(picture, grey, subsampling);
  const steps = stepsFor(quality).slice(0, grey ? 1 : 2);
  const head = [...metadataSegments(metadata, options.dpi), ...frameSegments(frame, steps, progressive)];
  const scans = progressive ? progressiveWriter(frame, job) : baselineWriter(frame);
  return {
    layout: 'planar',
    subsampling,
    memory: head.reduce((sum, part) => sum + 2 * part.length, scans.memory),
    async *encode(bands, _shape, workspace) {
      yield join(head);
      yield* scans.write(bands, new Quantiser(workspace, steps), workspace);
      yield marker(Marker.EOI);
    },
  };
}

export const jpegWriting: Pick<Format, 'encoder'> = {
  encoder: { alpha: false, animation: false, lossy: true, profiles: ['gray', 'srgb'], plan },
};
