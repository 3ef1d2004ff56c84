import type { Encoder, Format } from '../../image/format.js';
import type { Header, Metadata, TextMetadata } from '../../image/header.js';
import type { Job } from '../../image/job.js';
import type { Picture } from '../../image/picture.js';
import { textEntries } from '../../metadata/comments.js';
import { exifCredits, exifForResult } from '../../metadata/exif.js';
import { shownDensity, textOf } from '../../metadata/facts.js';
import { iptcCredits, iptcWithoutPreview } from '../../metadata/iptc.js';
import { placeMetadata } from '../../metadata/place.js';
import { xmpCredits, xmpForResult } from '../../metadata/xmp.js';
import { profileKindOf, type KeptProfile } from '../opening/colour.js';
import { keepsStoredPixels } from '../planning/upright.js';
import type { Recipe } from '../recipe.js';
import { VERSION } from '../version.js';

/** The words are filled in only now, so that the recipe, and with it the cache key, is the same at any time. */
function filledIn(text: TextMetadata): TextMetadata {
  return {
    ...text,
    ...(text.created === 'now' && { created: `${new Date().toISOString().slice(0, 19)}Z` }),
    ...(text.software === 'auto' && { software: `Scanline ${VERSION}` }),
  };
}

/** What `metadata=` keeps of the input's. */
function keptMetadata(
  header: Header,
  format: Format | undefined,
  recipe: Recipe,
  output: Picture,
  profile?: KeptProfile,
): Metadata {
  if (recipe.metadata === 'strip') return { text: {} };
  const { exif, xmp, iptc } = header.metadata;
  const text = textOf(header, format);
  if (recipe.metadata === 'copyright') {
    return {
      text: Object.fromEntries(
        textEntries(text).filter(([field]) => field === 'author' || field === 'copyright'),
      ),
      exif: exif && exifCredits(exif),
      xmp: xmp && xmpCredits(xmp),
      iptc: iptc && iptcCredits(iptc),
    };
  }
  const orientation = recipe.orient ? 1 : header.orientation;
  return {
    text,
    // A profile for colour does not describe a picture that has turned grey, nor the other way round.
    profile: profile?.kind === profileKindOf(output) ? profile.bytes : undefined,
    exif: exif && exifForResult(exif, output, orientation),
    xmp: xmp && xmpForResult(xmp, orientation),
    iptc: iptc && iptcWithoutPreview(iptc),
    density: shownDensity(header, { turned: recipe.orient, squared: !keepsStoredPixels(recipe) }),
  };
}

/** What the encoder gets: the query's text and density over whatever is kept of the input's, each in a place that it has. */
export function outputMetadata(
  header: Header,
  recipe: Recipe,
  output: Picture,
  profile: KeptProfile | undefined,
  { format, encoder, job }: { format?: Format; encoder: Encoder; job: Job },
): Metadata {
  const kept = keptMetadata(header, format, recipe, output, profile);
  const { dpi } = recipe.options;
  const wanted = {
    ...kept,
    text: { ...kept.text, ...filledIn(recipe.text) },
    density: dpi ? { x: dpi, y: dpi } : kept.density,
  };
  const { metadata, textLost, blocksLost } = placeMetadata(wanted, encoder.carries);
  // Text fields hold all that there is in a block of credits.
  const creditsOnly = recipe.metadata === 'copyright' && !dpi;
  if (textLost || (blocksLost && !creditsOnly)) job.warn('metadata-dropped');
  return metadata;
}
