import { quoteText } from '../../operations/text/quoting.js';
import { byFactor, call } from '../shared/moves.js';
import { clamp } from '../shared/numbers.js';
import { missing, OptionTable } from '../shared/option-table.js';
import { colourOf, fromBase64, percentDecoded } from '../shared/texts.js';
import {
  blur,
  fillColour,
  moves,
  number,
  quarterTurns,
  roundCorners,
  sets,
  SHARED_FILTERS,
  type Read,
} from '../thumbor/filters.js';

/** As a query's value, or in base64url after `b64:`. */
export const decodeText = (text: string): string =>
  text.startsWith('b64:')
    ? fromBase64(text.slice(4), 'b64').toString()
    : percentDecoded(text.replaceAll('+', ' '));

/** A word, or a distance that counts from the far edge if it is negative. */
function anchor(text: string, near: string, far: string): { side: string; distance: number } {
  if (text === 'center') return { side: '', distance: 0 };
  const distance = /^[a-z]+$/.test(text) ? 0 : Math.abs(number(text));
  return { side: /^(-|right|bottom)/.test(text) ? far : near, distance };
}

function drawText([
  text = '',
  x = '0',
  y = '0',
  font = 'sans 20',
  color = 'black',
  alpha = '0',
]: readonly string[]): string[] {
  const [across, down] = [anchor(x, 'west', 'east'), anchor(y, 'north', 'south')];
  const words = decodeText(font).split(/[ -]/);
  const size = /^\d+$/.test(words.at(-1) ?? '') ? number(words.pop(), 1, 2000) : 20;
  const family = words.filter((word) => !/^(bold|italic)$/i.test(word)).join(' ');
  const style = {
    weight: /bold/i.test(font) ? 700 : undefined,
    italic: /italic/i.test(font) || undefined,
    font: family ? quoteText(family) : undefined,
  };
  const place = { gravity: down.side + across.side || 'center', x: across.distance, y: down.distance };
  return [
    call('text', [quoteText(decodeText(text))], {
      size,
      ...style,
      ...place,
      color: colourOf(color, 'text'),
      opacity: 1 - number(alpha, 0, 100) / 100,
    }),
  ];
}

function contrastFactor(percent: number): number {
  const level = 2.55 * clamp(percent, -100, 100);
  return Math.min((259 * (level + 255)) / (255 * (259 - level)), 100);
}

export const IMAGOR_FILTERS = new OptionTable<Read>([
  ...SHARED_FILTERS,
  {
    names: 'fill',
    differs: '`auto` is the colour of the edges.',
    read: ({ plan }, [color]) =>
      void plan.effects.push({
        kind: 'fill',
        color: fillColour(color),
        flatten: color !== 'none' && color !== 'transparent',
      }),
  },
  {
    names: 'proportion',
    read({ plan }, [text]) {
      const value = number(text, 0, 100);
      plan.effects.push({ kind: 'proportion', factor: value > 1 ? value / 100 : value });
    },
  },
  {
    names: 'blur',
    read: moves(([amount, sigma]) => blur(sigma === undefined ? number(amount, 0) / 2 : number(sigma, 0))),
  },
  {
    names: 'sharpen',
    differs: 'An unsharp mask.',
    read: moves((args) => [call('sharpen', [1 + 2 * number(args.at(Math.min(args.length - 1, 1)), 0, 49)])]),
  },
  { names: 'contrast', read: moves(([text]) => byFactor('contrast', contrastFactor(number(text)))) },
  {
    names: 'saturation',
    differs: 'In sRGB.',
    read: moves(([text]) => byFactor('saturation', 1 + number(text, -100, 9900) / 100)),
  },
  { names: 'hue', differs: 'In sRGB.', read: moves(([text]) => [call('hue', [number(text) % 360])]) },
  { names: 'invert', read: moves(() => [call('invert')]) },
  { names: 'pixelate', read: moves(([text]) => [call('pixelate', [Math.round(number(text, 1, 10_000))])]) },
  {
    names: 'round_corner',
    differs: 'A corner with two radii gets the smaller.',
    read: moves(([across, down = across, color]) =>
      roundCorners(
        Math.min(number(across, 0), number(down, 0)),
        color && color !== 'none' ? colourOf(color, 'round_corner') : undefined,
      ),
    ),
  },
  { names: 'text', differs: 'Our fonts; the arguments after `alpha` are left out.', read: moves(drawText) },
  {
    names: 'redact',
    differs: 'Faces only, as our model finds them.',
    read: moves(([mode]) => [call('redact', ['faces'], { mode: mode === 'pixelate' ? mode : 'blur' })]),
  },
  { names: 'orient', read: ({ plan }, [text]) => void (plan.turn = quarterTurns(text)) },
  {
    names: 'crop',
    read: ({ plan }, args) =>
      void plan.effects.push({ kind: 'crop', box: [0, 1, 2, 3].map((index) => number(args[index], 0)) }),
  },
  { names: 'page', read: sets('frame', ([text]) => Math.round(number(text, 1)) - 1) },
  {
    names: 'max_frames',
    read: ({ plan: { query } }, [text]) =>
      void (query.frame ?? (query.frames = `0-${Math.round(number(text, 1)) - 1}`)),
  },
  { names: 'lossless', read: sets('lossless', () => true) },
  { names: 'strip_metadata', read: sets('metadata', () => 'strip') },
  { names: 'attachment', read: (draft, [name = '']) => void (draft.attachment = decodeText(name)) },
  {
    names: 'expire',
    read: (draft, [text]) =>
      void (draft.expires = Math.floor(number(text, 0, Number.MAX_SAFE_INTEGER) / 1000)),
  },
  {
    names: 'preview',
    read: (draft) => void (draft.maxAge = 0),
    differs: 'Our own cache still keeps the result.',
  },
  { names: 'raw', read: ({ plan }) => void (plan.raw = true), differs: 'Needs `SCANLINE_ALLOW_RAW`.' },
  ...missing<Read>(
    'dpi',
    'image',
    'label',
    'to_colorspace',
    'modulate',
    'padding',
    'trim',
    'draw_detections',
  ),
]);
