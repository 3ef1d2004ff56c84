import { ScanlineError } from '../../image/errors.js';
import type { EncodeOptions, Encoder, WriteContext } from '../../image/format.js';
import { hasAlpha, TRANSPARENT, WHITE, type Picture } from '../../image/picture.js';
import type { PlanContext } from '../../operations/operation.js';
import type { WritableFormat } from '../catalog.js';
import type { FrameRange } from '../recipe.js';
import type { JobSession } from '../session.js';
import {
  candidateForCartoons,
  candidatesFor,
  candidatesForGraphics,
  formatOfOriginal,
  type FormatRequest,
} from './candidates.js';
import { foreseenResult, planFirstPass, type Pass } from './pass.js';
import { qualityOptions, SCORES, startingEarly } from './quality.js';

/** Telling a graphic from a photo holds the picture, several times over. A larger one is taken for a photo. */
const GRAPHIC = { maxPixels: 2 ** 24, bytesPerPixel: 20 };

/** Trying an animation in two formats holds some of its frames, and takes this much memory at most. */
const CARTOON = { maxPixels: 2 ** 21, bytes: 128 << 20 };

/** All that is decided about a result before any of it is made. */
export interface OutputPlan {
  readonly format: WritableFormat;
  readonly options: EncodeOptions;
  /** For the operations. Its background is also what alpha is flattened on. */
  readonly context: PlanContext;
  /** The kinds of profile that are handed on with the pixels, and not applied to them. */
  readonly keptProfiles: NonNullable<Encoder['profiles']>;
  /** Of the input. */
  readonly frames: FrameRange;
  readonly animation: WriteContext['animation'];
  /** The lossless format that takes the place of `format` if the picture turns out to be a graphic. */
  readonly forGraphics?: WritableFormat;
  /** The format that takes the place of `format` if the animation turns out smaller in it. */
  readonly forCartoons?: WritableFormat;
  /** The input's format, if its coded data is sent in case no pixel changes and it is the smaller. */
  readonly ofOriginal?: WritableFormat;
}

export interface OutputRequest extends FormatRequest {
  readonly namedImage: PlanContext['image'];
  /** Output must not wait for the whole input, so no other file may compete with the planned one. */
  readonly duplex: boolean;
}

/** Whether the encoder takes a picture of this size, and leaves half of the job's memory for the rest. */
function takesEasily(encoder: Encoder, picture: Picture, context: WriteContext): boolean {
  try {
    return encoder.plan(picture, context).memory <= context.job.limits.maxJobMemory / 2;
  } catch (error) {
    if (error instanceof ScanlineError) return false;
    throw error;
  }
}

/** The query's options, over the traits of the input that are kept when it names no format. */
function optionsFor(
  { recipe, image, duplex }: OutputRequest,
  format: WritableFormat,
  session: JobSession,
): EncodeOptions {
  const { header } = image;
  const staysLossless = header.lossless && recipe.quality === undefined && recipe.maxBytes === undefined;
  const quality = qualityOptions(recipe, format, session.quality);
  return {
    ...(!recipe.format && { ...format.encoder.inherit?.(header), ...(staysLossless && { lossless: true }) }),
    ...(duplex ? startingEarly(quality, format) : quality),
    ...recipe.options,
  };
}

/** A still of an animation is no surprise from a format that never moves, unless frames were asked for. */
function warnOfDropped(
  { recipe, image }: OutputRequest,
  { name, mime }: WritableFormat,
  framesDropped: boolean,
  session: JobSession,
): void {
  const framesAskedFor = recipe.frames !== undefined || image.header.exactDelays === true;
  if (framesDropped && (framesAskedFor || name === 'avif' || name === 'jxl'))
    session.warn('animation-dropped');
  if ((recipe.options.tones ?? recipe.options.audio) && mime.startsWith('image/'))
    session.warn('sound-dropped');
}

/**
 * Whether the pixels are no more than moved and resampled, so that their profile can be handed on. Colours in a
 * query are sRGB, and so is what operations on tone and colour expect.
 */
function onlyMoves({ steps, output, next }: Pass, { encoder }: WritableFormat): boolean {
  const moves = steps.every(({ kind }) => kind === 'crop' || kind === 'orient' || kind === 'resample');
  return moves && !next && (encoder.alpha || !hasAlpha(output));
}

/** Decides the output from the input's header and the recipe. No pixel is decoded. */
export function planOutput(request: OutputRequest, session: JobSession): OutputPlan {
  const { recipe, image, duplex } = request;
  const { header } = image;
  const { first = 0, last = Infinity } = recipe.frames ?? {};
  const several = last > first && (header.animated || (recipe.frames !== undefined && header.frames !== 1));
  const animationFor = ({ encoder }: WritableFormat): WriteContext['animation'] =>
    several && encoder.animation ? { loop: header.loop ?? 0 } : undefined;
  const candidates = candidatesFor(request, several, session.catalog);
  const keepingAlpha = (alpha: boolean): WritableFormat[] =>
    candidates.filter(({ encoder }) => encoder.alpha || !alpha);

  const context = {
    // Padding must not be what forces a format with alpha on an opaque picture.
    background: recipe.background ?? (keepingAlpha(header.alpha).at(0)?.encoder.alpha ? TRANSPARENT : WHITE),
    vector: header.vector === true,
    exactSize: header.exactSize,
    image: request.namedImage,
  };
  let foreseen: Picture | undefined;
  const result = (): Picture => (foreseen ??= foreseenResult(planFirstPass(image, recipe, context), context));
  const takes = (format: WritableFormat, options = recipe.options): boolean =>
    takesEasily(format.encoder, result(), {
      job: session,
      options,
      metadata: { text: recipe.text },
      animation: animationFor(format),
      source: header,
    });
  const format =
    (candidates.length > 1 && keepingAlpha(hasAlpha(result())).find((candidate) => takes(candidate))) ||
    candidates[candidates.length - 1];

  const handsOn = recipe.metadata === 'keep' && onlyMoves(planFirstPass(image, recipe, context), format);
  const keptProfiles = (handsOn && format.encoder.profiles) || [];
  const keepsTheSame = ({ encoder }: WritableFormat): boolean =>
    !(header.icc || header.colourTags) || keptProfiles.every((kind) => encoder.profiles?.includes(kind));
  function suitsGraphics(other: WritableFormat): boolean {
    const { width, height, space } = result();
    const isSmall =
      width * height <= GRAPHIC.maxPixels && session.hasRoomFor(2 * GRAPHIC.bytesPerPixel * width * height);
    return !several && !space && isSmall && keepsTheSame(other) && takes(other, { lossless: true });
  }

  const options = optionsFor(request, format, session);
  /** A palette suits only the input's own colours, and is not what a high quality asks for. */
  function suitsCartoons(other: WritableFormat): boolean {
    const { width, height } = result();
    const isSmall = width * height <= CARTOON.maxPixels && session.hasRoomFor(CARTOON.bytes);
    const keepsColours = onlyMoves(planFirstPass(image, recipe, context), other) && keepsTheSame(other);
    return isSmall && keepsColours && (options.score ?? 0) <= SCORES.medium;
  }

  const animation = animationFor(format);
  const rival = animation && !duplex ? candidateForCartoons(request) : undefined;
  const framesDropped = several && !animation && header.frames !== 1;
  const original =
    duplex || recipe.frames || framesDropped ? undefined : formatOfOriginal(request, several, format);
  warnOfDropped(request, format, framesDropped, session);
  return {
    format,
    options,
    context,
    keptProfiles,
    frames: { first, last: animation ? last : first },
    animation,
    forGraphics: duplex ? undefined : candidatesForGraphics(request, session.catalog).find(suitsGraphics),
    forCartoons: rival && rival !== format && suitsCartoons(rival) ? rival : undefined,
    ofOriginal: original && keepsTheSame(original) ? original : undefined,
  };
}
