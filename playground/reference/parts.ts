import { element } from '../dom.js';
import { catalog } from '../service/catalog.js';

export type Content = Node | string | (Node | string)[];

/** Lets a query wrap between its values. */
export const breakable = (text: string): (Node | string)[] =>
  text.split(/(?<=[,&])/).flatMap((part) => [part, element('wbr')]);

export const code = (text: string): HTMLElement => element('code', {}, ...breakable(text));

/** Markdown's `code` spans are all that the descriptions use. */
export const prose = (text = ''): (Node | string)[] =>
  text.split('`').map((part, index) => (index % 2 ? code(part) : part));

export const paragraph = (text?: string): HTMLElement => element('p', {}, ...prose(text));

/** Nothing, if there are no rows. */
export function table(columns: readonly string[], rows: readonly Content[][]): HTMLElement[] {
  if (rows.length === 0) return [];
  const head = element('tr', {}, ...columns.map((title) => element('th', { scope: 'col' }, title)));
  const body = rows.map((cells) => {
    const row = element('tr', {}, ...cells.map((cell) => element('td', {}, ...[cell].flat())));
    // On a phone the cells stand under each other, and each says what it is.
    for (const cell of row.cells) cell.dataset.column = columns[cell.cellIndex];
    return row;
  });
  return [element('table', {}, element('thead', {}, head), element('tbody', {}, ...body))];
}

/** A link that opens a query in the playground, or nothing if that is switched off. */
export const tryLink = (query: string, content: Node | string, className = ''): HTMLElement | undefined =>
  catalog.playground ? element('a', { href: `./?${query}`, className }, content) : undefined;

export const anchorOf = (...words: string[]): string => words.join('-').toLowerCase().replaceAll(/\W+/g, '-');

export const chapter = (title: string, ...content: HTMLElement[]): HTMLElement =>
  element('section', { id: anchorOf(title) }, element('h2', {}, title), ...content);
