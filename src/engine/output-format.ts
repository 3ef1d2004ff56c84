import type { Encoder, Format } from '../formats/format.js';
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

/** The format that was named; or else the first candidate that keeps the picture's alpha and animation. */
export function chooseFormat(
  { catalog, wanted, accepted, input }: FormatChoice,
  alpha: boolean,
  animated: boolean,
): WritableFormat {
  const named = wanted === 'auto' ? undefined : (wanted ?? input);
  if (isWritable(named)) return named;
  const names = wanted === 'auto' ? [...accepted, ...(animated ? ['gif'] : [])] : [];
  const suits = ({ encoder }: WritableFormat): boolean =>
    (encoder.alpha || !alpha) && (encoder.animation || !animated);
  const byName = (name: string): WritableFormat[] =>
    catalog.formats.filter(isWritable).filter((format) => format.name === name);
  return names.flatMap(byName).find(suits) ?? byName(alpha ? 'png' : 'jpeg')[0];
}
