import type { Encoder, Format, WriteContext } from '../image/format.js';
import { ScanlineError } from '../image/errors.js';
import type { Picture } from '../image/picture.js';
import type { Catalog } from './catalog.js';
import type { Recipe } from './recipe.js';

export type WritableFormat = Format & { readonly encoder: Encoder };

export interface FormatChoice {
  readonly catalog: Catalog;
  readonly wanted: Recipe['format'];
  /** For `auto`: the names of the formats that the client takes, best first. */
  readonly accepted: readonly string[];
  readonly input?: Format;
}

export const isWritable = (format: Format | undefined): format is WritableFormat =>
  format?.encoder !== undefined;

/** Whether the encoder takes a picture of this size, and leaves half of the job's memory for the rest. */
export function takesEasily(encoder: Encoder, picture: Picture, context: WriteContext): boolean {
  try {
    return encoder.plan(picture, context).memory <= context.job.limits.maxJobMemory / 2;
  } catch (error) {
    if (error instanceof ScanlineError) return false;
    throw error;
  }
}

/** Every client shows an animated GIF, and one that already is a GIF would only grow as APNG. */
function autoCandidates({ accepted, input }: FormatChoice, animated: boolean): readonly string[] {
  if (!animated) return accepted;
  const staysGif = input?.name === 'gif' && accepted.includes('gif');
  return staysGif ? accepted.filter((name) => name !== 'png') : [...accepted, 'gif'];
}

/** The format that was named; or else the first candidate that keeps the alpha and animation, and `fits`. */
export function chooseFormat(
  choice: FormatChoice,
  alpha: boolean,
  animated: boolean,
  fits: (encoder: Encoder) => boolean = () => true,
): WritableFormat {
  const { catalog, wanted, input } = choice;
  const named = wanted === 'auto' ? undefined : (wanted ?? input);
  if (isWritable(named)) return named;
  const names = wanted === 'auto' ? autoCandidates(choice, animated) : [];
  const suits = ({ encoder }: WritableFormat): boolean =>
    (encoder.alpha || !alpha) && (encoder.animation || !animated) && fits(encoder);
  const byName = (name: string): WritableFormat[] =>
    catalog.formats.filter(isWritable).filter((format) => format.name === name);
  return (
    names.flatMap(byName).find(suits) ?? byName(alpha || (animated && wanted === 'auto') ? 'png' : 'jpeg')[0]
  );
}
