import { sameSize, type Region, type Size } from '../../image/picture.js';
import type { OriginalFacts } from '../dialect.js';

// Our operations as text. Each gives nothing where it would change nothing, and takes only numbers and
// words that a dialect has checked.

type Named = Readonly<Record<string, string | number | boolean | undefined>>;

export function call(name: string, positional: readonly (string | number)[] = [], named: Named = {}): string {
  const given = Object.entries(named).filter(([, value]) => value !== undefined);
  return `${name}(${[...positional, ...given.map(([key, value]) => `${key}=${String(value)}`)].join()})`;
}

export const cropTo = (from: Size, { x, y, width, height }: Region): string[] =>
  sameSize(from, { width, height }) ? [] : [call('crop', [x, y, width, height])];

export const stretchTo = (from: Size, to: Size, filter?: string): string[] =>
  sameSize(from, to) ? [] : [call('resize', [to.width, to.height], { fit: 'fill', filter })];

/** Keeps the window of that size which the picture's content decides. */
export const cropByContent = (from: Size, to: Size, gravity: 'smart' | 'face'): string[] =>
  sameSize(from, to) ? [] : [call('crop', [0, 0, to.width, to.height], { gravity })];

/** Clockwise from the top. */
export const padBy = (margins: readonly number[], color?: string): string[] =>
  margins.some((margin) => margin > 0) ? [call('pad', margins, { color })] : [];

/** Puts the picture at `x` and `y` of a larger canvas. */
export const padTo = (from: Size, { x, y, width, height }: Region, color?: string): string[] =>
  padBy([y, width - from.width - x, height - from.height - y, x], color);

export const turnBy = (clockwise: number): string[] =>
  clockwise % 360 === 0 ? [] : [call('rotate', [clockwise % 360])];

export const flipBy = (across: boolean, down: boolean): string[] =>
  across || down ? [call('flip', [(across ? 'h' : '') + (down ? 'v' : '')])] : [];

/** Adds a share of full scale to every colour sample, or to one channel. */
export const addLevel = (share: number, channel?: string): string[] =>
  share === 0 ? [] : [call('curve', [`clamp(x+(${share.toFixed(6)}),0,1)`], { channel })];

/** Mixes each channel towards that of a colour in hex digits, by its share. */
export const mixTowards = (hex: string, shares: readonly number[]): string[] =>
  ['r', 'g', 'b'].map((channel, index) => {
    const level = (shares[index] * parseInt(hex.slice(2 * index, 2 * index + 2), 16)) / 255;
    return call('curve', [`x*${(1 - shares[index]).toFixed(6)}+${level.toFixed(6)}`], { channel });
  });

export const byFactor = (name: string, factor: number | undefined): string[] =>
  factor === undefined || factor === 1 ? [] : [call(name, [factor])];

export const transposed = ({ width, height }: Size): Size => ({ width: height, height: width });

export const uprightSize = ({ width, height, orientation }: OriginalFacts): Size =>
  orientation >= 5 ? { width: height, height: width } : { width, height };

export const scaledBy = ({ width, height }: Size, factor: number): Size => ({
  width: Math.max(Math.round(width * factor), 1),
  height: Math.max(Math.round(height * factor), 1),
});

/** The factor by which a picture just fits a box. A side of 0 sets no bound. */
export const factorInside = (from: Size, box: Size): number =>
  Math.min(box.width / from.width || Infinity, box.height / from.height || Infinity);

export const factorOutside = (from: Size, box: Size): number =>
  Math.max(box.width / from.width, box.height / from.height);
