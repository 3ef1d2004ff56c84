import { lengthOf } from '../viewport.js';
import { parseTransform } from './transform.js';
import { hexOf } from './values.js';

// The properties that have an effect on a drawing, and which of their values the library can take.

/** Gives the value as the library wants it, or undefined if it is not one that can be drawn. */
type Reader = (value: string) => string | undefined;

export interface Property {
  readonly read: Reader;
  /** Present for a property that is inherited. */
  readonly initial?: string;
}

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

function keyword(words: string, aliases: Readonly<Record<string, string>> = {}): Reader {
  const pairs = [...words.split(' ').map((word) => [word, word]), ...Object.entries(aliases)];
  const known = new Map(pairs.map(([typed, meant]) => [typed.toLowerCase(), meant]));
  return (value) => known.get(value.toLowerCase());
}

const either =
  (...readers: Reader[]): Reader =>
  (value) =>
    readers.reduce<string | undefined>((found, read) => found ?? read(value), undefined);

const listOf =
  (read: Reader): Reader =>
  (value) => {
    const items = value
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(read);
    return items.length === 0 || items.includes(undefined) ? undefined : items.join(' ');
  };

const anything: Reader = (value) => value || undefined;
const none = keyword('none');
const number: Reader = (value) => (value.length < 80 && NUMBER.test(value) ? value : undefined);
const fraction: Reader = (value) => lengthOf(value, 1)?.toString();

/** What is relative to the font or the viewport is left for the library. */
const length: Reader = (value) => {
  const plain = value.toLowerCase().replace(/v[wh]$/, '%');
  const absolute = lengthOf(plain, 1);
  return absolute === undefined ? undefined : /[\d.](%|em|ex)$/.test(plain) ? plain : String(absolute);
};

/** An `icc-color()` after a colour is for printers. */
const colour = either(keyword('currentColor'), (value) =>
  hexOf(value.replace(/(\s)(icc-color|device-\w+)\(.*/s, '$1')),
);

/** A URL with a fragment is taken as that fragment of this document, as nothing else can be read. */
const reference: Reader = (value) => {
  const [, address, id] = /^url\(([^#)]*)#([^)]*)\)$/i.exec(value) ?? [];
  return id === undefined || /^\s*data:/i.test(address) ? undefined : `url(#${id.trim()})`;
};

const plainPaint = either(keyword('none context-fill context-stroke'), colour);

const paint: Reader = (value) => {
  const [, server, fallback] = /^(url\([^)]*\))\s*(.*)$/is.exec(value) ?? [];
  if (!server) return plainPaint(value);
  const parts = [reference(server), ...(fallback ? [plainPaint(fallback)] : [])];
  return parts.includes(undefined) ? undefined : parts.join(' ');
};

const FILTER_FUNCTION =
  /\s*(url|blur|brightness|contrast|drop-shadow|grayscale|hue-rotate|invert|opacity|saturate|sepia)\([^()]*\)/gy;

const filter: Reader = (value) =>
  value !== '' && value.replaceAll(FILTER_FUNCTION, '') === '' ? value : undefined;

export const FONT_SIZES = {
  ...{ 'xx-small': '9', 'x-small': '10', small: '13', medium: '16', large: '18', 'x-large': '24' },
  ...{ 'xx-large': '32', 'xxx-large': '48', smaller: '83.333%', larger: '120%' },
};

export const FONT_WIDTHS = [
  ...['ultra-condensed', 'extra-condensed', 'condensed', 'semi-condensed', 'normal'],
  ...['semi-expanded', 'expanded', 'extra-expanded', 'ultra-expanded'],
];

const BASELINES =
  'auto middle central hanging mathematical alphabetic ideographic text-before-edge text-after-edge';
const baseline = keyword(`${BASELINES} baseline before-edge after-edge`, {
  'text-top': 'text-before-edge',
  'text-bottom': 'text-after-edge',
});
const fillRule = keyword('nonzero evenodd');
const spacing = either(keyword('', { normal: '0' }), length);
const marker = { read: either(none, reference), initial: 'none' };

const TABLE: Record<string, Property> = {
  fill: { read: paint, initial: '#000000' },
  'fill-opacity': { read: fraction, initial: '1' },
  'fill-rule': { read: fillRule, initial: 'nonzero' },
  stroke: { read: paint, initial: 'none' },
  'stroke-opacity': { read: fraction, initial: '1' },
  'stroke-width': { read: length, initial: '1' },
  'stroke-linecap': { read: keyword('butt round square'), initial: 'butt' },
  'stroke-linejoin': { read: keyword('miter round bevel'), initial: 'miter' },
  'stroke-miterlimit': { read: number, initial: '4' },
  'stroke-dasharray': { read: either(none, listOf(length)), initial: 'none' },
  'stroke-dashoffset': { read: length, initial: '0' },
  'paint-order': { read: listOf(keyword('normal fill stroke markers')), initial: 'normal' },
  'vector-effect': { read: keyword('none non-scaling-stroke') },
  'marker-start': marker,
  'marker-mid': marker,
  'marker-end': marker,
  color: { read: colour, initial: '#000000' },
  'color-scheme': { read: anything, initial: 'normal' },
  'stop-color': { read: colour },
  'stop-opacity': { read: fraction },
  'flood-color': { read: colour },
  'flood-opacity': { read: fraction },
  'lighting-color': { read: colour },
  'background-color': { read: colour },
  'color-interpolation-filters': { read: keyword('sRGB linearRGB', { auto: 'sRGB' }), initial: 'linearRGB' },

  display: { read: (value) => (/^[a-z -]+$/i.test(value) ? value.toLowerCase() : undefined) },
  visibility: { read: keyword('visible hidden collapse'), initial: 'visible' },
  overflow: { read: keyword('visible hidden scroll auto', { clip: 'hidden' }) },
  opacity: { read: fraction },
  'clip-path': { read: either(none, reference) },
  'clip-rule': { read: fillRule, initial: 'nonzero' },
  mask: { read: either(none, reference) },
  'mask-type': { read: keyword('alpha luminance') },
  filter: { read: either(none, filter) },
  isolation: { read: keyword('auto isolate') },
  'mix-blend-mode': {
    read: keyword(
      'normal multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light difference exclusion hue saturation color luminosity',
    ),
  },
  transform: { read: (value) => parseTransform(value) && value },
  'transform-origin': { read: anything },
  'transform-box': {
    read: keyword('view-box fill-box', {
      'stroke-box': 'fill-box',
      'content-box': 'fill-box',
      'border-box': 'fill-box',
    }),
  },
  'shape-rendering': { read: keyword('auto optimizeSpeed crispEdges geometricPrecision'), initial: 'auto' },
  'image-rendering': {
    read: keyword('auto optimizeQuality optimizeSpeed', {
      pixelated: 'optimizeSpeed',
      'crisp-edges': 'optimizeSpeed',
    }),
    initial: 'auto',
  },

  'font-family': { read: anything, initial: 'Times' },
  'font-size': { read: either(keyword('', FONT_SIZES), length), initial: '16' },
  'font-weight': {
    read: either(keyword('bolder lighter', { normal: '400', bold: '700' }), number),
    initial: '400',
  },
  'font-style': {
    read: (value) => /^(normal|italic|oblique)\b/.exec(value.toLowerCase())?.[1],
    initial: 'normal',
  },
  'font-stretch': { read: keyword(FONT_WIDTHS.join(' ')), initial: 'normal' },
  'font-variant': { read: keyword('normal small-caps'), initial: 'normal' },
  'font-kerning': { read: keyword('auto normal none'), initial: 'auto' },
  'letter-spacing': { read: spacing, initial: '0' },
  'word-spacing': { read: spacing, initial: '0' },
  'text-anchor': { read: keyword('start middle end'), initial: 'start' },
  'text-decoration': { read: anything },
  'text-transform': { read: keyword('none uppercase lowercase capitalize'), initial: 'none' },
  'white-space': {
    read: keyword('normal nowrap pre pre-wrap pre-line', { 'break-spaces': 'pre-wrap' }),
    initial: 'normal',
  },
  direction: { read: keyword('ltr rtl'), initial: 'ltr' },
  'writing-mode': {
    read: keyword('lr lr-tb rl rl-tb tb tb-rl', {
      'horizontal-tb': 'lr',
      'vertical-rl': 'tb',
      'vertical-lr': 'tb',
    }),
    initial: 'lr',
  },
  'dominant-baseline': { read: baseline, initial: 'auto' },
  'alignment-baseline': { read: baseline },
  'baseline-shift': { read: either(keyword('baseline sub super'), length) },
};

export const PROPERTIES: ReadonlyMap<string, Property> = new Map(Object.entries(TABLE));

/** Attributes of shapes that CSS may set too. */
export const GEOMETRY: ReadonlyMap<string, Property> = new Map([
  ...['x', 'y', 'width', 'height', 'cx', 'cy', 'r', 'rx', 'ry'].map(
    (name) => [name, { read: length }] as const,
  ),
  ['d', { read: (value: string) => /^path\(\s*["']([^"']*)["']\s*\)$/i.exec(value)?.[1] }],
]);

/** The properties that lay out the HTML in a `foreignObject`. They are handed on as they are written. */
export const isLayoutProperty = (name: string): boolean =>
  /^((min-|max-)?(width|height)|(margin|padding|border|flex)(-[a-z-]+)?|align-(items|self)|justify-content|gap|box-sizing|position|top|left|right|bottom|text-align|line-height|vertical-align|word-break|overflow-wrap|word-wrap)$/.test(
    name,
  );
