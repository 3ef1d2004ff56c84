import type { Region, Size } from '../../../image/picture.js';
import { attributesOf, nameOf, type Tag } from './markup.js';

const NAMESPACE = '"http://www.w3.org/2000/svg"';

/** What browsers give a drawing that states no size. */
const DEFAULT_SIZE = { width: 300, height: 150 };

/** CSS pixels in each unit. */
const UNITS = new Map(
  Object.entries({ '': 1, px: 1, pt: 96 / 72, pc: 16, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, em: 16, ex: 8 }),
);

function lengthOf(text = ''): number | undefined {
  const [, number, unit] =
    /^\s*([\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)\s*$/.exec(text.slice(0, 80).toLowerCase()) ?? [];
  return Number(number) * (UNITS.get(unit) ?? NaN) || undefined;
}

/** From its attribute, or else from the `style` attribute. */
function statedSide(attributes: ReadonlyMap<string, string>, name: keyof Size): number | undefined {
  const unquoted = (attribute: string): string | undefined => attributes.get(attribute)?.slice(1, -1);
  const declarations = (unquoted('style') ?? '').split(';', 64).map((text) => text.split(':', 2));
  return lengthOf(unquoted(name)) ?? lengthOf(declarations.find(([key]) => key.trim() === name)?.[1]);
}

function viewBoxOf(attributes: ReadonlyMap<string, string>): Size | undefined {
  const [, , width, height] = (attributes.get('viewBox') ?? '')
    .slice(1, -1)
    .trim()
    .split(/[\s,]+/, 4)
    .map(Number);
  return width > 0 && height > 0 ? { width, height } : undefined;
}

/** In whole pixels. A stated side rounds to nearest, and one taken from the viewBox rounds down. */
export function naturalSize(attributes: ReadonlyMap<string, string>): Size {
  const [width, height] = [statedSide(attributes, 'width'), statedSide(attributes, 'height')];
  const box = viewBoxOf(attributes);
  const scale = box ? (width ? width / box.width : height ? height / box.height : 1) : 1;
  const side = (stated: number | undefined, name: keyof Size): number =>
    Math.max(1, stated ? Math.round(stated) : Math.floor((box ?? DEFAULT_SIZE)[name] * scale + 1e-6));
  return { width: side(width, 'width'), height: side(height, 'height') };
}

/** The drawing inside an outer one of `size` that shows just `window` of it. */
export function framed(text: string, root: Tag, window: Region, size: Size): string {
  const attributes = attributesOf(text, root);
  const natural = naturalSize(attributes);
  // Where the size comes from the viewBox, its rounding must not leave a margin.
  if (!statedSide(attributes, 'width') || !statedSide(attributes, 'height'))
    attributes.set('preserveAspectRatio', '"none"');
  for (const [name, value] of Object.entries({ x: 0, y: 0, ...natural })) attributes.set(name, `"${value}"`);
  const viewBox = [window.x, window.y, window.width, window.height].join(' ');
  return [
    text.slice(0, root.start).replace(/^\s*<\?xml\s[^>]*>/, ''),
    `<svg xmlns=${NAMESPACE} xmlns:xlink="http://www.w3.org/1999/xlink" width="${size.width}" height="${size.height}" viewBox="${viewBox}" preserveAspectRatio="none">`,
    `<${nameOf(text, root)}${[...attributes].map(([name, value]) => ` ${name}=${value}`).join('')}${root.kind === 'empty' ? '/>' : '>'}`,
    text.slice(root.end),
    '</svg>',
  ].join('');
}
