import { conversionFor } from '../../colour/icc/convert.js';
import { readProfile, type Profile } from '../../colour/icc/profile.js';
import { plainInks } from '../../colour/icc/steps.js';
import type { Job } from '../../image/job.js';
import { isGrey, type Picture } from '../../image/picture.js';
import type { Recipe } from '../recipe.js';
import type { InputImage } from './input-image.js';

export const profileKindOf = (picture: Picture): Profile['kind'] =>
  picture.space === 'cmyk' ? 'cmyk' : isGrey(picture) ? 'gray' : 'srgb';

export interface KeptProfile {
  readonly bytes: Uint8Array;
  readonly kind: Profile['kind'];
}

/**
 * Gives an image the conversion to sRGB that it needs. A profile of a kind in `keep` is handed on and
 * not applied. One that is broken or does not suit the pixels is ignored.
 */
export async function withColour<Opened extends InputImage>(
  image: Opened,
  job: Job,
  keep: readonly Profile['kind'][] = [],
  use: Recipe['profile'] = 'apply',
): Promise<Opened & { keptProfile?: KeptProfile }> {
  const kind = profileKindOf(image.decoder({}).shape);
  const bytes = use === 'apply' ? image.header.metadata.profile : undefined;
  const profile = bytes && readProfile(bytes);
  const usable = bytes && profile?.kind === kind;
  if (usable && keep.includes(kind)) return { ...image, keptProfile: { bytes, kind } };
  const conversion = usable ? await conversionFor(bytes, profile, job) : undefined;
  return { ...image, toSrgb: conversion ?? (kind === 'cmyk' ? plainInks : undefined) };
}
