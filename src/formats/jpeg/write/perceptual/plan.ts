import { SharpHalver } from '../../../../colour/sharp-chroma.js';
import { onFirstUse } from '../../../../image/first-use.js';
import type { PlanarEncoding, WriteContext } from '../../../../image/format.js';
import { isGrey, type Picture } from '../../../../image/picture.js';
import { STRIP_ROWS } from '../../../../image/strip.js';
import { baselineWriter } from '../baseline.js';
import { layOutFrame, SUBSAMPLINGS, type FrameLayout, type ScanWriter } from '../frame.js';
import { progressiveWriter } from '../progressive.js';

const loadEncoder = onFirstUse(() => import('./encode.js'));

const DEFAULT_QUALITY = 72;
/** A picture of up to this many pixels is held, so that the tables and scans can be fitted to it. A larger one streams. */
const MAX_HELD_PIXELS = 2 ** 22;
/** A picture that streams keeps all its chroma from this quality on. */
const FULL_CHROMA_QUALITY = 88;
/** For each pixel that is held: a sample of each plane and of the halved ones, and the measures of activity. */
const HELD_PIXEL_BYTES = 5;

export interface LooksPlan {
  readonly quality: number;
  readonly progressive: boolean;
  readonly held: boolean;
  /** The layout that the bands arrive in. */
  readonly frame: FrameLayout;
  /** A layout with halved chroma, if the encoder may choose it once it has seen the picture. */
  readonly halved?: FrameLayout;
  writerFor(frame: FrameLayout): ScanWriter;
}

/** The frame and its scans in the fewest bytes for their looks. `quality` is the SSIMULACRA2 score to aim for. */
export function planByLooks(picture: Picture, { job, options }: WriteContext): PlanarEncoding {
  const { width, height } = picture;
  const held = width * height <= MAX_HELD_PIXELS;
  const { quality = DEFAULT_QUALITY, progressive = held } = options;
  const grey = isGrey(picture);
  const named = grey ? '444' : options.subsampling;
  const subsampling = SUBSAMPLINGS[named ?? (held || quality >= FULL_CHROMA_QUALITY ? '444' : '420')];
  const plan: LooksPlan = {
    quality,
    progressive,
    held,
    frame: layOutFrame(picture, grey, subsampling),
    halved: held && !named ? layOutFrame(picture, grey, SUBSAMPLINGS['420']) : undefined,
    writerFor: (frame) => (progressive ? progressiveWriter(frame, job) : baselineWriter(frame)),
  };
  const writers = [plan.frame, plan.halved ?? plan.frame].map((frame) => plan.writerFor(frame).memory);
  return {
    layout: 'planar',
    subsampling,
    finerChroma: subsampling.y === 2 ? 'fitted' : undefined,
    memory:
      Math.max(...writers) +
      SharpHalver.memory(width) +
      HELD_PIXEL_BYTES * (width + 16) * (held ? height + 16 : STRIP_ROWS),
    async *encode(bands, _shape, workspace) {
      const { encodeByLooks } = await loadEncoder();
      yield* encodeByLooks(plan, bands, workspace, job);
    },
  };
}
