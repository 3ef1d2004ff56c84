import { isWritable, type Catalog, type WritableFormat } from '../catalog.js';
import type { InputImage } from '../opening/input-image.js';
import type { Recipe } from '../recipe.js';

// Which formats a request leaves to choose from.

export interface FormatRequest {
  readonly recipe: Recipe;
  /** For `format=auto`: the names of the formats that the client takes, best first. */
  readonly accepted: readonly string[];
  readonly image: InputImage;
}

/** The formats of `auto` that keep every pixel in few bytes. */
const LOSSLESS = ['webp', 'png'];

const called = (names: readonly string[], { formats }: Catalog): WritableFormat[] =>
  names.flatMap((name) => formats.filter(isWritable).filter((format) => format.name === name));

/** Every client shows a PNG, so only one that names JPEG and leaves PNG out is taken to refuse it. */
function losslessNames(accepted: readonly string[]): string[] {
  const refusesPng = accepted.includes('jpeg') && !accepted.includes('png');
  return [...accepted.filter((name) => LOSSLESS.includes(name)), ...(refusesPng ? [] : ['png'])];
}

/** Every client shows an animated GIF, and one that already is a GIF would only grow as APNG. */
function autoNames({ recipe, accepted, image }: FormatRequest, animated: boolean): readonly string[] {
  if (!animated) return recipe.options.lossless ? [...losslessNames(accepted), ...accepted] : accepted;
  const staysGif = image.format?.name === 'gif' && accepted.includes('gif');
  return staysGif ? accepted.filter((name) => name !== 'png') : [...accepted, 'gif'];
}

/** The formats that the result may be written in, best first. The last is taken if none suits. */
export function candidatesFor(request: FormatRequest, animated: boolean, catalog: Catalog): WritableFormat[] {
  const { format } = request.image;
  const wanted = request.recipe.format ?? (format?.encoder?.onlyIfNamed ? undefined : format);
  if (wanted !== 'auto' && isWritable(wanted)) return [wanted];
  const all = called([...(wanted === 'auto' ? autoNames(request, animated) : []), 'jpeg', 'png'], catalog);
  return animated && wanted === 'auto' ? all.filter(({ encoder }) => encoder.animation) : all;
}

/** Those that a graphic may be written in instead. What was stored with loss has no clean edges to keep. */
export function candidatesForGraphics(
  { recipe, accepted, image }: FormatRequest,
  catalog: Catalog,
): WritableFormat[] {
  const { format, header } = image;
  const wasLossy = (format?.encoder?.lossy ?? /^hei[cf]$/.test(format?.name ?? '')) && !header.lossless;
  const isChosen = recipe.options.lossless !== undefined || recipe.maxBytes !== undefined;
  return recipe.format !== 'auto' || wasLossy || isChosen ? [] : called(losslessNames(accepted), catalog);
}

/** GIF, if the input is one and the request leaves it free to stay one. */
export function candidateForCartoons({ recipe, accepted, image }: FormatRequest): WritableFormat | undefined {
  const { format } = image;
  const isFree =
    recipe.format === 'auto' && recipe.maxBytes === undefined && Object.keys(recipe.options).length === 0;
  return isFree && isWritable(format) && format.name === 'gif' && accepted.includes('gif')
    ? format
    : undefined;
}

/** The input's format, if the request lets its coded data be sent as it is. */
export function formatOfOriginal(
  request: FormatRequest,
  animated: boolean,
  chosen: WritableFormat,
): WritableFormat | undefined {
  const { recipe, image } = request;
  const { format } = image;
  const saysHow =
    recipe.quality !== undefined || recipe.maxBytes !== undefined || Object.keys(recipe.options).length > 0;
  if (!isWritable(format) || !format.repack || saysHow) return undefined;
  const isAllowed =
    format === chosen || (recipe.format === 'auto' && autoNames(request, animated).includes(format.name));
  return isAllowed ? format : undefined;
}
