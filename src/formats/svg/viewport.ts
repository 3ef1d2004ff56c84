import type { Region, Size } from '../../image/picture.js';

type Attributes = ReadonlyMap<string, string>;

/** What browsers give a drawing that states no size. */
const DEFAULT_SIZE = { width: 300, height: 150 };
export const DEFAULT_FONT_SIZE = 16;

/** CSS pixels in each unit. */
const UNITS = new Map(
  Object.entries({
    '': 1,
    px: 1,
    pt: 96 / 72,
    pc: 16,
    in: 96,
    cm: 96 / 2.54,
    mm: 96 / 25.4,
    q: 96 / 101.6,
    rem: DEFAULT_FONT_SIZE,
  }),
);
const FONT_UNITS = new Map(Object.entries({ em: 1, ex: 0.5, ch: 0.5 }));

/** A length in user units. `whole` is what a percentage is of. */
export function lengthOf(text = '', whole = NaN, fontSize = DEFAULT_FONT_SIZE): number | undefined {
  const [, number, unit] =
    /^([-+]?[\d.]+(?:e[-+]?\d+)?) ?([a-z]*|%)$/.exec(text.trim().slice(0, 80).toLowerCase()) ?? [];
  const length =
    Number(number) *
    (unit === '%' ? whole / 100 : (UNITS.get(unit) ?? fontSize * (FONT_UNITS.get(unit) ?? NaN)));
  return Number.isFinite(length) ? length : undefined;
}

/** From its attribute, or else from the `style` attribute. */
function statedSide(attributes: Attributes, name: keyof Size): number | undefined {
  const declarations = (attributes.get('style') ?? '').split(';', 64).map((text) => text.split(':', 2));
  return [attributes.get(name), declarations.find(([key]) => key.trim() === name)?.[1]]
    .map((text) => lengthOf(text) ?? 0)
    .find((length) => length > 0);
}

export function viewBoxOf(attributes: Attributes): Region | undefined {
  const numbers = (attributes.get('viewBox') ?? '')
    .trim()
    .split(/[\s,]+/, 4)
    .map(Number);
  const [x, y, width, height] = numbers;
  return width > 0 && height > 0 && numbers.every(Number.isFinite) ? { x, y, width, height } : undefined;
}

/** The root's size in CSS pixels, unrounded. */
export function exactSize(attributes: Attributes): Size {
  const [width, height] = [statedSide(attributes, 'width'), statedSide(attributes, 'height')];
  const box = viewBoxOf(attributes);
  const scale = box ? (width ? width / box.width : height ? height / box.height : 1) : 1;
  const { width: across, height: down } = box ?? DEFAULT_SIZE;
  return { width: width ?? across * scale, height: height ?? down * scale };
}

/** In whole pixels. A stated side rounds to nearest, and one taken from the viewBox rounds down. */
export function naturalSize(attributes: Attributes): Size {
  const exact = exactSize(attributes);
  const side = (name: keyof Size): number =>
    Math.max(1, statedSide(attributes, name) ? Math.round(exact[name]) : Math.floor(exact[name] + 1e-6));
  return { width: side('width'), height: side('height') };
}

/** A window on the natural size, as the same part of the exact one. */
export function exactWindow(attributes: Attributes, window: Region): Region {
  const [exact, natural] = [exactSize(attributes), naturalSize(attributes)];
  const [across, down] = [exact.width / natural.width, exact.height / natural.height];
  return {
    x: window.x * across,
    y: window.y * down,
    width: window.width * across,
    height: window.height * down,
  };
}

/** Where content of that size lies in a viewport, by a `preserveAspectRatio`. */
export function fitInto(content: Size, port: Region, preserve = ''): Region {
  if (preserve.includes('none')) return port;
  const scale = (preserve.includes('slice') ? Math.max : Math.min)(
    port.width / content.width,
    port.height / content.height,
  );
  const share = (axis: string): number =>
    preserve.includes(`${axis}Min`) ? 0 : preserve.includes(`${axis}Max`) ? 1 : 0.5;
  const [width, height] = [content.width * scale, content.height * scale];
  return {
    x: port.x + share('x') * (port.width - width),
    y: port.y + share('Y') * (port.height - height),
    width,
    height,
  };
}
