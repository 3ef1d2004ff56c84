import type { Decoder, InterleavedDecoder, PlanarDecoder } from '../image/format.js';
import type { Job } from '../image/job.js';
import { movesOf } from '../image/orientation.js';
import type { Picture } from '../image/picture.js';
import type { Subsampling } from '../image/planar.js';
import type { ResampleStep, Step } from '../operations/step.js';
import { cropTo, orientBy } from '../operations/steps/geometry.js';
import { chainSteps, type ChainOptions } from './chain.js';
import { reduces, regionOf, splitFront, windowOf, type Front } from './front.js';
import type { Source } from './source.js';
import { orientPlanes, planesBefore } from './stages/orient.js';
import { joinPlanes, NO_SUBSAMPLING, splitPlanes } from './stages/planes.js';
import { regrid } from './stages/regrid.js';

// Planning is pure: a pipeline is a decoder with stages behind it, and nothing runs until it is pulled.

/** `intoPlanes` says that the result is bound for planes anyway, so a named filter may work on them too. */
function frontOf(source: Source, steps: readonly Step[], unclamped: boolean, intoPlanes: boolean): Front {
  const { shape } = source.decoder({});
  const takes = (step: ResampleStep): boolean => {
    if (source.header.vector) return !step.unclamped;
    if (shape.layout === 'planar') {
      return !unclamped && reduces(step) && (step.approximate || (intoPlanes && step.filter.continuous));
    }
    // The colour conversion comes after the front. It clamps, and is cheaper before an enlargement.
    return reduces(step) && !(unclamped && source.toSrgb);
  };
  return splitFront(shape, steps, takes);
}

/** `kept` is the subsampling of the front's output, once it is upright. */
function decoderFor(source: Source, front: Front, kept: Subsampling): Decoder {
  const { resample } = front;
  const subsampling = movesOf(front.orientation).transpose ? { x: kept.y, y: kept.x } : kept;
  const helps = resample && (resample.approximate || source.header.vector);
  return source.decoder({
    region: regionOf(front, source.header),
    resize: helps ? { window: windowOf(front), size: resample.output, subsampling } : undefined,
  });
}

/** The whole front, on planes. */
function planarFront(decoder: PlanarDecoder, front: Front, subsampling: Subsampling): PlanarDecoder {
  const { crop, resample, orientation } = front;
  const size = resample?.output ?? crop;
  const planes = planesBefore(orientation, size, decoder.shape.channels, subsampling);
  const resize = resample && { filter: resample.filter, bounds: crop };
  return orientPlanes(
    regrid(decoder, { window: windowOf(front), size, planes, resize }),
    orientation,
    subsampling,
  );
}

/** The front as steps, less what the decoder has done. */
function interleavedFront(
  { shape, resized }: InterleavedDecoder,
  { crop, resample, orientation }: Front,
): Step[] {
  if (resized) return orientBy(shape, orientation);
  const { width, height } = resample?.output ?? crop;
  const output: Picture = { ...shape, width, height, depth: resample?.output.depth ?? shape.depth };
  return [
    ...cropTo(shape, crop),
    ...(resample ? [{ ...resample, output }] : []),
    ...orientBy(output, orientation),
  ];
}

export interface StripOptions extends ChainOptions {
  /** Of the output's format. Chroma that it would drop need not be decoded. */
  readonly subsampling?: Subsampling;
}

function chainAfter(source: Source, front: Front, options: StripOptions): InterleavedDecoder {
  const resizesAgain = front.rest.some(({ kind }) => kind === 'resample');
  const decoder = decoderFor(source, front, (!resizesAgain && options.subsampling) || NO_SUBSAMPLING);
  const start = 'frames' in decoder ? decoder : joinPlanes(planarFront(decoder, front, NO_SUBSAMPLING));
  const geometry = 'frames' in decoder ? interleavedFront(decoder, front) : [];
  const colour = source.toSrgb?.(geometry.at(-1)?.output ?? start.shape) ?? [];
  return chainSteps(start, [...geometry, ...colour, ...front.rest], options);
}

/** A pipeline that ends in interleaved strips. */
export function planStrips(
  source: Source,
  steps: readonly Step[],
  options: StripOptions,
): InterleavedDecoder {
  return chainAfter(source, frontOf(source, steps, options.unclamped, false), options);
}

/** A pipeline that ends in JPEG's planes. From a JPEG, with only geometry to do, it never leaves them. */
export function planBands(
  source: Source,
  steps: readonly Step[],
  subsampling: Subsampling,
  job: Job,
  unclamped: boolean,
): PlanarDecoder {
  const front = frontOf(source, steps, unclamped, true);
  const { shape } = source.decoder({});
  if (
    shape.layout === 'planar' &&
    (shape.ycbcr || shape.channels === 1) &&
    !source.toSrgb &&
    front.rest.length === 0
  ) {
    return planarFront(decoderFor(source, front, subsampling) as PlanarDecoder, front, subsampling);
  }
  return splitPlanes(
    chainAfter(source, front, { job, unclamped, layout: 'bytes', subsampling }),
    subsampling,
  );
}
