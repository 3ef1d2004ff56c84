import { exifCredits, exifForResult } from '../../metadata/exif.js';
import { xmpCredits, xmpWithOrientation } from '../../metadata/xmp.js';
import type { Header, Metadata } from '../../image/header.js';
import type { Picture } from '../../image/picture.js';
import { profileKindOf, type KeptProfile } from '../opening/colour.js';
import type { Recipe } from '../recipe.js';

/** What the output carries: the query's text over whatever `metadata=` keeps of the input's. */
export function outputMetadata(
  header: Header,
  recipe: Recipe,
  output: Picture,
  kept?: KeptProfile,
): Metadata {
  const { text, exif, xmp } = header.metadata;
  switch (recipe.metadata) {
    case 'strip':
      return { text: recipe.text };
    case 'copyright':
      return {
        text: { author: text.author, copyright: text.copyright, ...recipe.text },
        exif: exif && exifCredits(exif),
        xmp: xmp && xmpCredits(xmp),
      };
    case 'keep': {
      const orientation = recipe.orient ? 1 : header.orientation;
      return {
        text: { ...text, ...recipe.text },
        // A profile for colour does not describe a picture that has turned grey, nor the other way round.
        profile: kept?.kind === profileKindOf(output) ? kept.bytes : undefined,
        exif: exif && exifForResult(exif, output, orientation),
        xmp: xmp && xmpWithOrientation(xmp, orientation),
      };
    }
  }
}
