import type { EncodeOptions } from '../../image/format.js';
import type { WritableFormat } from '../catalog.js';
import type { DefaultQualities, Quality, Recipe } from '../recipe.js';
import { jpegQualityFor, scoreOfJpegQuality } from '../writing/jpeg-scale.js';

/** On the scale of SSIMULACRA2. */
export const SCORES = { low: 60, medium: 72, high: 82 } as const;

function optionsFor(
  quality: Quality,
  scale: 'own' | 'jpeg',
  { name, encoder }: WritableFormat,
): EncodeOptions {
  if (typeof quality === 'string')
    return encoder.looks ? { score: SCORES[quality] } : { quality: jpegQualityFor(SCORES[quality]) };
  return scale === 'jpeg' && name !== 'jpeg' && encoder.looks
    ? { score: scoreOfJpegQuality(quality) }
    : { quality };
}

/** The query's quality, or else the operator's. A number is on JPEG's scale unless it was given for this format. */
export function qualityOptions(
  recipe: Recipe,
  format: WritableFormat,
  defaults: DefaultQualities,
): EncodeOptions {
  const auto = recipe.format === 'auto';
  if (recipe.quality !== undefined) return optionsFor(recipe.quality, auto ? 'jpeg' : 'own', format);
  if (!format.encoder.lossy) return {};
  const own = defaults[format.name];
  if (own !== undefined) return optionsFor(own, 'own', format);
  const overall = defaults.all ?? (auto ? 'medium' : undefined);
  return overall === undefined ? {} : optionsFor(overall, 'jpeg', format);
}

/**
 * For a duplex request. Aiming a JPEG at a score holds the picture, so it gets the number that gives a typical
 * photo that score. The other lossy formats write nothing before their last row in any case.
 */
export function startingEarly(quality: EncodeOptions, { name }: WritableFormat): EncodeOptions {
  return name === 'jpeg' && quality.score !== undefined
    ? { quality: jpegQualityFor(quality.score) }
    : quality;
}
