import { invalidQuery, quote } from '../../image/errors.js';
import { readNumber } from '../../operations/arguments.js';
import type { Pairs } from '../../query/target.js';
import { clamp } from '../shared/numbers.js';
import { missing, OptionTable, type Option } from '../shared/option-table.js';
import { colourOf, fromBase64, lacking, listOf, oneOf } from '../shared/texts.js';

/** The texts of the parameters that we have, by their main names. */
export type Plan = Readonly<Partial<Record<string, string>>>;

const FORMULA = "imgix's formula is not public.";

const have = (differs: string | undefined, ...names: string[]): Option<true>[] =>
  names.map((name) => ({ names: name, read: true, differs }));

export const PARAMETERS = new OptionTable<true>([
  ...have(
    undefined,
    'w width',
    'h height',
    'dpr',
    'ar',
    'rect',
    'fp-x',
    'fp-y',
    'fp-z',
    'max-w max-width',
    'max-h max-height',
    'min-w min-width',
    'min-h min-height',
  ),
  ...have('`facearea` is a crop around the faces, without zooming.', 'fit f'),
  ...have('`entropy` and `edges` are our `smart`, and `faces` our `face`.', 'crop'),
  ...have('`solid` and `blur`.', 'fill'),
  ...have(
    undefined,
    'fill-color fillcolor',
    'bg',
    'pad',
    'pad-top',
    'pad-right',
    'pad-bottom',
    'pad-left',
    'border',
    'flip',
    'orient or',
    'invert inv',
    'px',
  ),
  ...have('Other angles than quarter turns pivot, and show the corners.', 'rot', 'rot-type rottype rott'),
  ...have('`format` and `compress`.', 'auto'),
  ...have('There is no `jp2`, `jxr` or `webm`.', 'fm'),
  ...have(
    undefined,
    'q',
    'jpg-progressive jpeg-progressive',
    'lossless',
    'chromasub',
    'colorquant',
    'dpi',
    'frame',
    'page',
    'dl',
    'expires',
  ),
  ...have('Results are always sRGB.', 'cs'),
  ...have(
    '`auto` goes by the top left pixel.',
    'trim',
    'trim-color trimcolor',
    'trim-tol trimtol',
    'trim-pad trimpad',
  ),
  ...have(
    FORMULA,
    'blur',
    'sharp',
    'usm',
    'usmrad',
    'bri',
    'con',
    'sat',
    'gam',
    'exp',
    'hue',
    'monochrome mono',
    'face-blur',
    'face-pixel face-pixelate',
  ),
  ...have(
    undefined,
    'mark m',
    'mark-align ma markalign',
    'mark-alpha malph markalpha',
    'mark-pad mp markpad',
    'mark-scale ms markscale',
  ),
  ...have(
    undefined,
    'mark-w mw markw',
    'mark-h mh markh',
    'mark-x mx markx',
    'mark-y my marky',
    'mark-base mb markbase',
    'mark-tile mtile marktile',
  ),
  ...have('`corners` and `ellipse`, with one radius.', 'mask', 'corner-radius'),
  ...have(
    'Our fonts and layout.',
    'txt t',
    'txt-align ta txtalign',
    'txt-color tc txtcolor txt-clr txtclr',
    'txt-font tf txtfont',
    'txt-size tsz txtsize',
    'txt-pad tp txtpad',
  ),
  ...have(
    'Our fonts and layout.',
    'txt-line tl txtline',
    'txt-line-color txtlinecolor txt-line-clr txtlineclr',
    'txt-shad tsh txtshad',
    'txt-width txtwidth',
    'txt-x txtx',
    'txt-y txty',
    'txt-fit txtfit',
  ),
  ...missing<true>(
    'blend b',
    'blend-color blendcolor blend-clr blendclr',
    'bg-remove background-remove',
    'bg-replace background-replace',
    'duotone',
    'sepia',
    'palette',
  ),
  ...missing<true>(
    'border-radius',
    'border-radius-inner',
    'border-top',
    'border-right',
    'border-bottom',
    'border-left',
    'border-stroke-size',
    'mask-bg maskbg',
  ),
  ...missing<true>(
    'mark-fit mf markfit',
    'mark-rot',
    'mark-if-min-width',
    'mark-if-min-height',
    'txt-clip tcl txtclip',
    'txt-lead txtlead',
    'txt-track tt txttrack',
  ),
  ...missing<true>(
    'high',
    'shad',
    'vib',
    'nr',
    'nrs',
    'htn',
    'upscale',
    'lp-blur license-plate-blur',
    'object-removal-rect',
    'object-removal-prompt',
    'transparency',
  ),
  ...missing<true>('faceindex', 'fp-debug', 'fps', 'interval', 'loop', 'reverse', 'skip', 'video-thumbnail'),
]);

/** Other names are passed over: they are a client's tags, or only qualify a parameter that is refused. */
export function readPlan(pairs: Pairs): Plan {
  const plan = new Map<string, string>();
  for (const [given, text] of pairs) {
    const name = given.replace(/64$/, '');
    const main = PARAMETERS.mainName(name);
    if (!main || text === '' || !PARAMETERS.reader(name)) continue;
    const value = name === given ? text : fromBase64(text, given).toString();
    plan.set(main, main === 'auto' && plan.has(main) ? `${plan.get(main)},${value}` : value);
  }
  const other = listOf(plan.get('auto')).find((word) => word !== 'format' && word !== 'compress');
  if (other) throw lacking(`auto=${other}`);
  return Object.fromEntries([...plan].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Reads a plan's values. A number out of its range is brought into it, as imgix does. */
export class Values {
  constructor(readonly plan: Plan) {}

  number(name: string, least: number, most: number): number | undefined {
    const text = this.plan[name];
    const value = text === undefined ? undefined : readNumber(text.trim());
    if (text !== undefined && value === undefined)
      throw invalidQuery(`${name}: ${quote(text)} is not a number.`);
    return value === undefined ? undefined : clamp(value, least, most);
  }

  /** In pixels, or under 1 as a share of `whole`. 0 is unset. */
  length(name: string, whole: number): number {
    const value = this.number(name, 0, 8192) ?? 0;
    return value > 0 ? Math.max(Math.round(value < 1 ? value * whole : value), 1) : 0;
  }

  flag(name: string): boolean | undefined {
    const text = this.plan[name];
    return text === undefined ? undefined : text === '1' || text === 'true';
  }

  /** A value that imgix has and we lack is refused by name. */
  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const text = this.plan[name];
    return text === undefined ? undefined : oneOf(text, choices, `${name} (of what is supported here)`);
  }

  /** imgix puts alpha first. */
  colour(name: string, text = this.plan[name]): string | undefined {
    const [, alpha = '', rest = text] =
      /^#?(?:([\da-f])([\da-f]{3}))$/i.exec(text ?? '') ??
      /^#?([\da-f]{2})([\da-f]{6})$/i.exec(text ?? '') ??
      [];
    return rest === undefined ? undefined : colourOf(rest + alpha, name);
  }
}
