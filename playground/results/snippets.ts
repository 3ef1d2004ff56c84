import { credentials, urlOf } from '../service/client.js';
import type { RecipeData, Texts } from '../service/data.js';
import { partsOf, sourceUrl } from '../service/input.js';
import { queryOf } from '../service/query.js';
import type { Size } from '../stage/view.js';

const WIDTHS = [160, 320, 640, 960, 1280, 1920, 2560];
/** A width this near to the full one is not worth a file. */
const NEAREST_SHARE = 0.85;
const EXACT_FITS = ['cover', 'contain', 'pad', 'fill'];

const shellQuote = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** The upload for a shell. The key is left to a variable, so that it is never copied by accident. */
export function curlSnippet(file: File, recipe: RecipeData, output: string): string {
  const parts = partsOf(recipe);
  const form = ([name, part]: readonly [string, File]): string =>
    `-F ${shellQuote(`${name}=@"${part.name.replaceAll(/["\\]/g, '\\$&')}"`)}`;
  const body =
    parts.size > 0
      ? [['file', file] as const, ...parts].map(form)
      : [`--data-binary ${shellQuote(`@${file.name}`)}`];
  const key = credentials.key ? ['-H "Authorization: Bearer $API_KEY"'] : [];
  const url = urlOf('v1/transform', queryOf(recipe));
  return ['curl', ...key, ...body, shellQuote(url), '-o', shellQuote(output)].join(' ');
}

export const urlSnippet = (path: string, recipe: RecipeData): string =>
  sourceUrl('image', path, queryOf(recipe));

export const signSnippet = (path: string, recipe: RecipeData): string =>
  `scanline sign ${shellQuote(urlSnippet(path, recipe))}`;

/** The same picture at a smaller width. It is scaled last, so that text and borders shrink with it. */
function narrowed({ steps, options }: RecipeData, full: Size, width: number): RecipeData {
  const last = steps.at(-1);
  const resized = last?.name === 'resize' && !('scale' in last.args) ? last.args : undefined;
  const side = (pixels: number): string => String(Math.max(1, Math.round(pixels / Number(options.dpr ?? 1))));
  const args: Texts = { ...resized, w: side(width), h: side((width * full.height) / full.width) };
  if (!(resized?.w && resized.h && EXACT_FITS.includes(resized.fit))) delete args.h;
  return { steps: [...(resized ? steps.slice(0, -1) : steps), { name: 'resize', args }], options };
}

export function srcsetSnippet(path: string, recipe: RecipeData, size: Size): string {
  const { width, height } = size;
  const attribute = (of: RecipeData): string => urlSnippet(path, of).replaceAll('&', '&amp;');
  const smaller = WIDTHS.filter((candidate) => candidate < width * NEAREST_SHARE);
  const candidates = [
    ...smaller.map((narrow) => `${attribute(narrowed(recipe, size, narrow))} ${narrow}w`),
    `${attribute(recipe)} ${width}w`,
  ];
  return [
    `<img src="${attribute(recipe)}"`,
    `  srcset="${candidates.join(',\n    ')}"`,
    `  sizes="(max-width: ${width}px) 100vw, ${width}px"`,
    `  width="${width}" height="${height}" alt="">`,
  ].join('\n');
}
