import type { Profile } from '../../colour/icc/profile.js';
import { plainInks } from '../../colour/icc/steps.js';
import { onFirstUse } from '../../image/first-use.js';
import type { Header } from '../../image/header.js';
import type { Job } from '../../image/job.js';
import { isGrey, type Picture } from '../../image/picture.js';
import type { Recipe } from '../recipe.js';
import type { InputImage } from './input-image.js';

const loadDescription = onFirstUse(() => import('../../colour/description.js'));
const loadConversion = onFirstUse(() => import('../../colour/icc/convert.js'));

export const profileKindOf = (picture: Picture): Profile['kind'] =>
  picture.space === 'cmyk' ? 'cmyk' : isGrey(picture) ? 'gray' : 'srgb';

export interface KeptProfile {
  readonly bytes: Uint8Array;
  readonly kind: Profile['kind'];
}

type Colouring = Pick<InputImage, 'toSrgb'> & { keptProfile?: KeptProfile };

async function colouringOf(
  header: Header,
  kind: Profile['kind'],
  keep: readonly Profile['kind'][],
  job: Job,
): Promise<Colouring> {
  const { describeColour } = await loadDescription();
  const colour = describeColour(header, kind, () => job.warn('colour-ignored'));
  switch (colour.is) {
    case 'srgb':
      return {};
    case 'hdr':
      return { toSrgb: (await import('../../colour/tone-map.js')).toneMapping(colour) };
    case 'profile': {
      if (keep.includes(kind)) return { keptProfile: { bytes: colour.bytes, kind } };
      const { conversionFor } = await loadConversion();
      return { toSrgb: await conversionFor(colour.bytes, colour.profile, job) };
    }
  }
}

/**
 * Gives an image the conversion to sRGB that it needs. A profile of a kind in `keep` is handed on and
 * not applied. A description that is broken or does not suit the pixels is ignored, with a warning.
 */
export async function withColour<Opened extends InputImage>(
  image: Opened,
  job: Job,
  keep: readonly Profile['kind'][] = [],
  use: Recipe['profile'] = 'apply',
): Promise<Opened & Colouring> {
  const { header } = image;
  const kind = profileKindOf(image.decoder({}).shape);
  const described = use === 'apply' && (header.metadata.profile ?? header.colourTags) !== undefined;
  if (!described && kind !== 'cmyk') return image;
  const { toSrgb, keptProfile } = described ? await colouringOf(header, kind, keep, job) : ({} as Colouring);
  return { ...image, keptProfile, toSrgb: toSrgb ?? (kind === 'cmyk' ? plainInks : undefined) };
}
