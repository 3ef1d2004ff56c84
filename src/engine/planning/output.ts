import { ScanlineError } from '../../image/errors.js';
import type { EncodeOptions, Encoder, WriteContext } from '../../image/format.js';
import { hasAlpha, TRANSPARENT, WHITE, type Colour, type Picture } from '../../image/picture.js';
import type { PlanContext } from '../../operations/operation.js';
import { isWritable, type Catalog, type WritableFormat } from '../catalog.js';
import type { InputImage } from '../opening/input-image.js';
import type { FrameRange, Recipe } from '../recipe.js';
import type { JobSession } from '../session.js';
import { foreseenResult, planFirstPass } from './pass.js';

/** All that is decided about a result before any of it is made. */
export interface OutputPlan {
  readonly format: WritableFormat;
  readonly options: EncodeOptions;
  /** For padding, and for what alpha is flattened on. */
  readonly background: Colour;
  /** The kinds of profile that are handed on with the pixels, and not applied to them. */
  readonly keptProfiles: NonNullable<Encoder['profiles']>;
  /** Of the input. */
  readonly frames: FrameRange;
  readonly animation: WriteContext['animation'];
  readonly maxBytes?: number;
}

export interface OutputRequest {
  readonly recipe: Recipe;
  /** For `format=auto`: the names of the formats that the client takes, best first. */
  readonly accepted: readonly string[];
  readonly image: InputImage;
  readonly namedImage: PlanContext['image'];
}

/** Every client shows an animated GIF, and one that already is a GIF would only grow as APNG. */
function autoCandidates({ accepted, image }: OutputRequest, animated: boolean): readonly string[] {
  if (!animated) return accepted;
  const staysGif = image.format?.name === 'gif' && accepted.includes('gif');
  return staysGif ? accepted.filter((name) => name !== 'png') : [...accepted, 'gif'];
}

/** The formats that the result may be written in, best first. The last is taken if none suits. */
function candidatesFor(request: OutputRequest, animated: boolean, { formats }: Catalog): WritableFormat[] {
  const { format } = request.image;
  const wanted = request.recipe.format ?? (format?.encoder?.onlyIfNamed ? undefined : format);
  if (wanted !== 'auto' && isWritable(wanted)) return [wanted];
  const names = wanted === 'auto' ? autoCandidates(request, animated) : [];
  return [...names, 'jpeg', 'png'].flatMap((name) =>
    formats.filter(isWritable).filter((format) => format.name === name),
  );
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

/** Decides the output from the input's header and the recipe. No pixel is decoded. */
export function planOutput(request: OutputRequest, session: JobSession): OutputPlan {
  const { recipe, image } = request;
  const { header } = image;
  const { first = 0, last = Infinity } = recipe.frames ?? {};
  const several = last > first && (header.animated || (recipe.frames !== undefined && header.frames !== 1));
  const animationFor = ({ animation }: Encoder): WriteContext['animation'] =>
    several && animation ? { loop: header.loop ?? 0 } : undefined;

  const all = candidatesFor(request, several, session.catalog);
  const moving = all.filter(({ encoder }) => encoder.animation);
  const candidates = several && recipe.format === 'auto' ? moving : all;
  const keepingAlpha = (alpha: boolean): WritableFormat[] =>
    candidates.filter(({ encoder }) => encoder.alpha || !alpha);

  // Padding must not be what forces a format with alpha on an opaque picture.
  const background =
    recipe.background ?? (keepingAlpha(header.alpha).at(0)?.encoder.alpha ? TRANSPARENT : WHITE);

  function firstThatSuits(): WritableFormat {
    const context = { background, vector: header.vector === true, image: request.namedImage };
    const result = foreseenResult(planFirstPass(image, recipe, context), context);
    const writing = {
      job: session,
      options: recipe.options,
      metadata: { text: recipe.text },
      source: header,
    };
    const suits = ({ encoder }: WritableFormat): boolean =>
      takesEasily(encoder, result, { ...writing, animation: animationFor(encoder) });
    return keepingAlpha(hasAlpha(result)).find(suits) ?? candidates[candidates.length - 1];
  }

  const format = candidates.length > 1 ? firstThatSuits() : candidates[0];
  const { encoder } = format;
  const animation = animationFor(encoder);
  return {
    format,
    options: { ...(recipe.format ? {} : encoder.inherit?.(header)), ...recipe.options },
    background,
    keptProfiles: recipe.metadata === 'keep' ? (encoder.profiles ?? []) : [],
    frames: { first, last: animation ? last : first },
    animation,
    maxBytes: recipe.maxBytes,
  };
}
