import type { Header } from '../../image/header.js';
import type { Picture } from '../../image/picture.js';
import { squaredSize } from '../../metadata/density.js';
import type { Step } from '../../operations/step.js';
import { orientBy, resampleTo } from '../../operations/steps/geometry.js';
import type { Recipe } from '../recipe.js';

type Showing = Pick<Recipe, 'orient' | 'profile'>;

/** Whoever asks for the stored pixels, or the stored samples, does not want them resampled. */
export const keepsStoredPixels = ({ orient, profile }: Showing): boolean => !orient || profile === 'ignore';

/** The steps that give a stored picture square pixels and turn it upright, which is how operations see it. */
export function uprightSteps(
  stored: Picture,
  header: Header,
  showing: Showing = { orient: true, profile: 'apply' },
): Step[] {
  const size = keepsStoredPixels(showing) ? undefined : squaredSize(header);
  const squaring = size ? resampleTo({ ...stored, depth: stored.depth === 1 ? 8 : stored.depth }, size) : [];
  return [
    ...squaring,
    ...orientBy(squaring.at(0)?.output ?? stored, showing.orient ? header.orientation : 1),
  ];
}
