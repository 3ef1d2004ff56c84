import type { Encoder } from '../../image/format.js';
import type { Metadata, TextMetadata } from '../../image/header.js';
import type { Job } from '../../image/job.js';
import { overLimit } from '../../image/limits.js';
import { textEntries } from '../../metadata/comments.js';
import { exifCredits, exifForResult, exifHasPreview } from '../../metadata/exif.js';
import { shownDensity, textOf } from '../../metadata/facts.js';
import { iptcCredits, iptcHasPreview, iptcWithoutPreview } from '../../metadata/iptc.js';
import { placeMetadata } from '../../metadata/place.js';
import { xmpForResult } from '../../metadata/xmp-result.js';
import { xmpCredits } from '../../metadata/xmp.js';
import type { WritableFormat } from '../catalog.js';
import { profileKindOf, type KeptProfile } from '../opening/colour.js';
import type { InputImage } from '../opening/input-image.js';
import { shownWindow } from '../planning/shown-window.js';
import { keepsStoredPixels } from '../planning/upright.js';
import type { Recipe } from '../recipe.js';
import type { LastPass } from '../running/render.js';
import { VERSION } from '../version.js';

/** The words are filled in only now, so that the recipe, and with it the cache key, is the same at any time. */
function filledIn(text: TextMetadata): TextMetadata {
  return {
    ...text,
    ...(text.created === 'now' && { created: `${new Date().toISOString().slice(0, 19)}Z` }),
    ...(text.software === 'auto' && { software: `Scanline ${VERSION}` }),
  };
}

/** What a result's metadata depends on. */
export interface MetadataTask {
  readonly recipe: Recipe;
  readonly input: InputImage & { readonly keptProfile?: KeptProfile };
  readonly last: LastPass;
}

function creditsOf({ header, format }: InputImage): Metadata {
  const { exif, xmp, iptc } = header.metadata;
  const credits = textEntries(textOf(header, format)).filter(
    ([field]) => field === 'author' || field === 'copyright',
  );
  return {
    text: Object.fromEntries(credits),
    exif: exif && exifCredits(exif),
    xmp: xmp && xmpCredits(xmp),
    iptc: iptc && iptcCredits(iptc),
  };
}

/** All of the input's metadata that is true of the result. */
function allOf({ recipe, input, last }: MetadataTask, mime: string, job: Job): Metadata {
  const { header, keptProfile } = input;
  const { exif, xmp, iptc, pngText, unread } = header.metadata;
  const picture = last.pass.output;
  const [applied, orientation] = recipe.orient
    ? ([header.orientation, 1] as const)
    : ([1, header.orientation] as const);
  // A profile for colour does not describe a picture that has turned grey, nor the other way round.
  const profile = keptProfile?.kind === profileKindOf(picture) ? keptProfile.bytes : undefined;
  const described =
    xmp &&
    xmpForResult(xmp, {
      picture,
      mime,
      orientation,
      window: shownWindow(header, [...(last.earlier ?? []), ...last.pass.steps], applied),
      turned: applied !== 1,
      resized: picture.width !== header.width || picture.height !== header.height,
      keepsProfile: profile !== undefined,
    });
  if (unread || described?.dropped || (exif && exifHasPreview(exif)) || (iptc && iptcHasPreview(iptc)))
    job.warn('metadata-dropped');
  return {
    text: textOf(header, input.format),
    pngText,
    profile,
    exif: exif && exifForResult(exif, picture, orientation),
    xmp: described?.xmp,
    iptc: iptc && iptcWithoutPreview(iptc),
    density: shownDensity(header, { turned: recipe.orient, squared: !keepsStoredPixels(recipe) }),
  };
}

/** Refuses a block that was skipped for its size if the result would carry it, and else warns. */
function checkOversized({ recipe, input }: MetadataTask, { carries }: Encoder, job: Job): void {
  const has = (block: string): boolean => carries?.some((place) => place === block) ?? true;
  for (const [block, finding] of Object.entries(input.header.metadata.oversized ?? {})) {
    if (block === 'pngText' && recipe.metadata === 'copyright') continue;
    if (has(block) || (block === 'text' && has('xmp')))
      throw overLimit(job.limits, 'maxMetadataBytes', finding);
    job.warn('metadata-dropped');
  }
}

/** What `metadata=` keeps of the input's. */
function keptMetadata(task: MetadataTask, { encoder, mime }: WritableFormat, job: Job): Metadata {
  if (task.recipe.metadata === 'strip') return { text: {} };
  checkOversized(task, encoder, job);
  return task.recipe.metadata === 'copyright' ? creditsOf(task.input) : allOf(task, mime, job);
}

/** What the encoder gets: the query's text and density over whatever is kept of the input's, each in a place that it has. */
export function outputMetadata(task: MetadataTask, format: WritableFormat, job: Job): Metadata {
  const { recipe } = task;
  const kept = keptMetadata(task, format, job);
  const { dpi } = recipe.options;
  const text = { ...kept.text, ...filledIn(recipe.text) };
  const wanted = { ...kept, text, ...(dpi && { density: { x: dpi, y: dpi } }) };
  const { metadata, textLost, blocksLost } = placeMetadata(wanted, format.encoder.carries);
  // Text fields hold all that there is in a block of credits.
  const creditsOnly = recipe.metadata === 'copyright' && !dpi;
  if (textLost || (blocksLost && !creditsOnly)) job.warn('metadata-dropped');
  return metadata;
}
