import type {
  ChromaReduction,
  Decoder,
  InterleavedDecoder,
  PlanarDecoder,
  PlanarEncoding,
} from '../../image/format.js';
import type { Job } from '../../image/job.js';
import { movesOf } from '../../image/orientation.js';
import { wholeOf, type Picture } from '../../image/picture.js';
import type { BandPipeline, StripPipeline } from '../../image/pipeline.js';
import type { PlanarShape, Subsampling } from '../../image/planar.js';
import type { PixelStep, ResampleStep, Step } from '../../operations/step.js';
import { cropTo, orientBy } from '../../operations/steps/geometry.js';
import { chainSteps, type ChainOptions } from './chain.js';
import {
  reduces,
  regionOf,
  splitLeadingGeometry,
  windowOf,
  type LeadingGeometry,
} from './leading-geometry.js';
import type { InputImage } from '../opening/input-image.js';
import { byRows, inLanes } from '../running/stages/lanes.js';
import { orientPlanes, planesBefore } from '../running/stages/orient.js';
import {
  halveSharply,
  inFullRange,
  joinPlanes,
  NO_SUBSAMPLING,
  planesOver,
  splitPlanes,
} from '../running/stages/planes.js';
import { regrid } from '../running/stages/regrid.js';

/** `intoPlanes` says that the result is bound for planes anyway, so a named filter may work on them too. */
function leadingGeometryOf(
  image: InputImage,
  steps: readonly Step[],
  unclamped: boolean,
  intoPlanes: boolean,
): LeadingGeometry {
  const { shape } = image.decoder({});
  const takes = (step: ResampleStep): boolean => {
    if (image.header.vector) return !step.unclamped;
    if (shape.layout === 'planar') {
      return !unclamped && reduces(step) && (step.approximate || (intoPlanes && step.filter.continuous));
    }
    // The colour conversion comes after the leading geometry. It clamps, and is cheaper before an enlargement.
    return reduces(step) && !(unclamped && image.toSrgb);
  };
  return splitLeadingGeometry(shape, steps, takes);
}

/** Chroma that is halved sharply, or may be kept whole, is needed at about the result's size. A margin beyond that only slows decoding. */
const FINER_CHROMA: ChromaReduction = { x: 1.2, y: 1.2 };

/** `kept` is how far the chroma of the leading geometry's output is thinned out, once it is upright. */
function decoderFor(image: InputImage, leading: LeadingGeometry, kept: ChromaReduction): Decoder {
  const { resample } = leading;
  const subsampling = movesOf(leading.orientation).transpose ? { x: kept.y, y: kept.x } : kept;
  const helps = resample && (resample.approximate || image.header.vector);
  return image.decoder({
    region: regionOf(leading, image.header),
    resize: helps ? { window: windowOf(leading), size: resample.output, subsampling } : undefined,
  });
}

/** The whole leading geometry, on planes. */
function geometryOnPlanes(
  decoder: PlanarDecoder,
  leading: LeadingGeometry,
  subsampling: Subsampling,
): BandPipeline {
  const { crop, resample, orientation } = leading;
  const size = resample?.output ?? crop;
  const planes = planesBefore(orientation, size, decoder.shape.channels, subsampling);
  const resize = resample && { filter: resample.filter, bounds: crop };
  return orientPlanes(
    inFullRange(regrid(decoder, { window: windowOf(leading), size, planes, resize })),
    orientation,
    subsampling,
  );
}

/** The leading geometry as steps, less what the decoder has done. */
function geometryAsSteps(
  { shape, resized }: InterleavedDecoder,
  { crop, resample, orientation }: LeadingGeometry,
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
  readonly subsampling?: ChromaReduction;
}

function chainAfter(image: InputImage, leading: LeadingGeometry, options: StripOptions): StripPipeline {
  const resizesAgain = leading.rest.some(({ kind }) => kind === 'resample');
  const offered = decoderFor(image, leading, (!resizesAgain && options.subsampling) || NO_SUBSAMPLING);
  const decoder = ('bands' in offered && !leading.resample && offered.interleaved) || offered;
  const start =
    'frames' in decoder ? decoder : joinPlanes(geometryOnPlanes(decoder, leading, NO_SUBSAMPLING));
  const geometry = 'frames' in decoder ? geometryAsSteps(decoder, leading) : [];
  const colour = image.toSrgb?.(geometry.at(-1)?.output ?? start.shape) ?? [];
  return chainSteps(start, [...geometry, ...colour, ...leading.rest], options);
}

/** A pipeline that ends in interleaved strips. */
export function planStrips(image: InputImage, steps: readonly Step[], options: StripOptions): StripPipeline {
  return chainAfter(image, leadingGeometryOf(image, steps, options.unclamped, false), options);
}

type PlaneFilter = NonNullable<PixelStep['onPlane']>;

/** Filters need square samples. Unless a resize has smoothed it, chroma is averaged down after them, or it would alias. */
function gridForFilters({ planes }: PlanarShape, resizes: boolean, wanted: Subsampling): Subsampling {
  const coarse = planes.slice(1).every(({ stepX, stepY }) => stepX >= wanted.x && stepY >= wanted.y);
  return wanted.x === wanted.y && (resizes || coarse) ? wanted : NO_SUBSAMPLING;
}

function filterPlanes(source: BandPipeline, onPlane: PlaneFilter): BandPipeline {
  const { shape } = source;
  return inLanes(
    source,
    shape,
    shape.planes.map((plane) => {
      const stage = onPlane(plane);
      return {
        plane,
        memory: stage.memory,
        lag: stage.lag,
        start: (workspace) => byRows(stage.start(workspace)),
      };
    }),
  );
}

function subsampled(source: BandPipeline, subsampling: Subsampling): BandPipeline {
  const { shape } = source;
  return regrid(source, {
    window: wholeOf(shape),
    size: shape,
    planes: planesOver(shape, shape.channels, subsampling),
  });
}

/** Whether the decoder's chroma is 4:2:0 or coarser, and lands on the result's samples as it is. */
function keepsHalvedChroma({ planes }: PlanarShape, { crop, resample }: LeadingGeometry): boolean {
  const halved = planes.slice(1).every(({ stepX, stepY }) => stepX >= 2 && stepY >= 2);
  return halved && !resample && crop.x % 2 === 0 && crop.y % 2 === 0;
}

/** A pipeline that ends in JPEG's planes. From a JPEG, with only geometry and blurs to do, it never leaves them. */
export function planBands(
  image: InputImage,
  steps: readonly Step[],
  wanted: Pick<PlanarEncoding, 'subsampling' | 'finerChroma'>,
  job: Job,
  unclamped: boolean,
): BandPipeline {
  const leading = leadingGeometryOf(image, steps, unclamped, true);
  const { shape } = image.decoder({});
  const filters = leading.rest.flatMap((step) => (step.kind === 'pixels' && step.onPlane) || []);
  const staysPlanar =
    shape.layout === 'planar' &&
    (shape.ycbcr || shape.channels === 1) &&
    !image.toSrgb &&
    filters.length === leading.rest.length;
  const isFiner = wanted.finerChroma && !(staysPlanar && keepsHalvedChroma(shape, leading));
  const subsampling = isFiner ? NO_SUBSAMPLING : wanted.subsampling;
  const kept = isFiner ? FINER_CHROMA : subsampling;

  function onPlanes(source: PlanarShape): BandPipeline {
    const grid = filters.length > 0 ? gridForFilters(source, !!leading.resample, subsampling) : subsampling;
    const decoder = decoderFor(image, leading, grid === subsampling ? kept : grid) as PlanarDecoder;
    const filtered = filters.reduce(filterPlanes, geometryOnPlanes(decoder, leading, grid));
    return grid === subsampling ? filtered : subsampled(filtered, subsampling);
  }
  const options = { job, unclamped, layout: 'bytes', subsampling: kept } as const;
  const planes = staysPlanar
    ? onPlanes(shape)
    : splitPlanes(chainAfter(image, leading, options), subsampling);
  return isFiner && wanted.finerChroma === 'fitted' ? halveSharply(planes) : planes;
}
