import { withWordBreaks } from '../../../fonts/line-breaks.js';
import type { Box, Style, Typesetter } from '../../../fonts/typesetter.js';
import { HeapFullError } from '../../../image/heap.js';
import { isLayoutProperty } from '../css/properties.js';
import { allIn, isElement, textIn } from '../tree.js';
import { lengthOf } from '../viewport.js';
import { isTextMarkup } from './html.js';
import type { Outliner } from './outliner.js';
import type { Styled } from './styles.js';
import { inCase } from './text.js';

// Diagram tools write their labels as HTML in a `foreignObject`, which the library passes over.

const MAX_LABEL_ELEMENTS = 500;
const MAX_LABEL_SIDE = 1 << 16;

const DISPLAYS = /^(none|inline|block|inline-block|flex|inline-flex)$/;

const camelCase = (name: string): string =>
  name.replaceAll(/-(.)/g, (_, letter: string) => letter.toUpperCase());

function layoutOf({ attributes, values }: Styled): Style {
  const display = attributes.get('display') ?? 'inline';
  const background = attributes.get('background-color');
  const declared = [...attributes].filter(([name]) => isLayoutProperty(name));
  return {
    boxSizing: 'content-box',
    ...Object.fromEntries(
      declared.map(([name, value]) => [camelCase(name), value.replace(/^(un)?safe /, '')]),
    ),
    ...(background?.startsWith('#') && { backgroundColor: background }),
    display: DISPLAYS.test(display) ? display : 'block',
    color: values.color,
    whiteSpace: values['white-space'],
  };
}

async function boxOf(owner: Styled, outliner: Outliner, typesetter: Typesetter, bullet = ''): Promise<Box> {
  if (owner.name === 'br')
    return { type: 'text', text: '\n', style: { display: 'inline', whiteSpace: 'pre' } };
  const children = await outliner.inline(bullet, owner, typesetter);
  let items = 0;
  for (const child of owner.children) {
    if (!isElement(child))
      children.push(...(await outliner.inline(withWordBreaks(inCase(child, owner)), owner, typesetter)));
    else if (child.name !== 'li') children.push(await boxOf(child, outliner, typesetter));
    else
      children.push(
        await boxOf(child, outliner, typesetter, owner.name === 'ol' ? `${++items}. ` : '\u2022 '),
      );
  }
  return {
    type: 'container',
    style: { ...(await outliner.fontStyle(owner, typesetter)), ...layoutOf(owner) },
    children,
  };
}

async function shapesOf(label: Styled, outliner: Outliner): Promise<Styled | undefined> {
  const { attributes, viewport } = label;
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map(
    (name, index) => lengthOf(attributes.get(name), index % 2 ? viewport.height : viewport.width) ?? 0,
  );
  const side = (length: number): number => Math.min(Math.max(Math.ceil(length), 1), MAX_LABEL_SIDE);
  const size = { width: side(width), height: side(height) };
  const page = {
    ...label,
    attributes: new Map(
      Object.entries({ display: 'block', width: `${size.width}px`, height: `${size.height}px` }),
    ),
  };
  try {
    const { outline } = await outliner.withTypesetter(async (typesetter) =>
      outliner.shapes(await boxOf(page, outliner, typesetter), label, typesetter, size),
    );
    const plain = {
      transform: `translate(${x} ${y})`,
      stroke: 'none',
      'fill-opacity': '1',
      'fill-rule': 'nonzero',
    };
    return { ...outline, attributes: new Map(Object.entries(plain)) };
  } catch (error) {
    if (error instanceof HeapFullError) throw error;
    // It has a style that the typesetter does not take.
    return undefined;
  }
}

/**
 * Turns a `foreignObject` into a group of shapes, and says whether all of it could be. Where not, it is left for
 * the library to pass over, if it `hasFallback` or nothing can be made of it.
 */
export async function drawLabel(label: Styled, outliner: Outliner, hasFallback: boolean): Promise<boolean> {
  const elements = allIn(label).slice(1);
  const plain = elements.every(({ name }) => isTextMarkup(name));
  const empty =
    plain &&
    textIn(label).trim() === '' &&
    !elements.some(({ attributes }) => attributes.has('background-color'));
  const wanted = !empty && (plain || !hasFallback) && elements.length <= MAX_LABEL_ELEMENTS;
  const shapes = wanted ? await shapesOf(label, outliner) : undefined;
  label.children = shapes ? [shapes] : [];
  if (shapes || empty) label.name = 'g';
  return empty || (plain && shapes !== undefined);
}
