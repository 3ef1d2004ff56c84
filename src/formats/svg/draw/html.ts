import { parseBlock, type Declaration } from '../css/syntax.js';
import type { Element } from '../tree.js';

const heading = (size: number, margin: number): string =>
  `display:block;font-weight:bold;font-size:${size}em;margin:${margin}em 0`;

/** A browser's own styles for the HTML that labels are made of. */
const STYLES: Readonly<Record<string, string>> = {
  'span font a label abbr br': '',
  'div html body section article header footer main': 'display:block',
  center: 'display:block;text-align:center',
  p: 'display:block;margin:1em 0',
  pre: 'display:block;margin:1em 0;white-space:pre;font-family:monospace',
  'ul ol blockquote': 'display:block;margin:1em 0;padding-left:40px',
  li: 'display:block',
  hr: 'display:block;margin:0.5em 0;border-top:1px solid gray',
  h1: heading(2, 0.67),
  h2: heading(1.5, 0.83),
  h3: heading(1.17, 1),
  'h4 h5 h6': heading(1, 1.33),
  'b strong': 'font-weight:bolder',
  'i em cite': 'font-style:italic',
  'u ins': 'text-decoration:underline',
  's strike del': 'text-decoration:line-through',
  'code tt kbd': 'font-family:monospace',
  small: 'font-size:smaller',
  sub: 'font-size:smaller;vertical-align:sub',
  sup: 'font-size:smaller;vertical-align:super',
  head: 'display:none',
};

const DEFAULTS = new Map(
  Object.entries(STYLES).flatMap(([names, css]) =>
    names.split(' ').map((name) => [name, parseBlock(css).declarations] as const),
  ),
);

const STYLING_ATTRIBUTES = Object.entries({
  color: 'color',
  face: 'font-family',
  align: 'text-align',
  dir: 'direction',
});

export const isTextMarkup = (name: string): boolean => DEFAULTS.has(name);

export function htmlDefaults({ name, attributes }: Element): Declaration[] {
  const typed = STYLING_ATTRIBUTES.flatMap(([attribute, property]) => {
    const value = attributes.get(attribute);
    return value === undefined ? [] : [{ name: property, value }];
  });
  return [...(DEFAULTS.get(name) ?? []), ...typed];
}
