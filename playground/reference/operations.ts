import { element, groupBy } from '../dom.js';
import { catalog } from '../service/catalog.js';
import type { ArgumentData, OperationData } from '../service/data.js';
import { escape } from '../service/query.js';
import {
  anchorOf,
  breakable,
  chapter,
  code,
  paragraph,
  prose,
  table,
  tryLink,
  type Content,
} from './parts.js';

const INTRODUCTION =
  'Each operation is a parameter of its own, as in `blur=2` or `pad=10,color=teal`, and these apply in the order of this page. To choose the order or to repeat one, list calls in `ops`. Arguments go by position, in the order shown, or as `name=value`.';

export const families = groupBy(catalog.operations, ({ family }) => family);

function argumentRow({
  name,
  allowed,
  required,
  default: fallback = '',
  description,
}: ArgumentData): Content[] {
  return [code(name), prose(allowed), required ? 'required' : String(fallback), prose(description)];
}

function figure(name: string, side: string): HTMLElement {
  const image = element('img', { loading: 'lazy', alt: `The sample ${side} ${name}` });
  image.src = `playground/pictures/${encodeURIComponent(name)}/${side}`;
  return element('figure', {}, element('div', {}, image), element('figcaption', {}, side));
}

function entry({ name, aliases, summary, args, showcase }: OperationData): HTMLElement {
  const open = tryLink(
    `ops=${escape(showcase.after)}&format=webp&q=high`,
    'Open in the playground',
    'button',
  );
  return element(
    'article',
    { id: anchorOf('op', name) },
    element(
      'div',
      { className: 'lead' },
      element(
        'div',
        {},
        element('h4', {}, name),
        paragraph([summary, ...aliases.map((alias) => `Also \`${alias}\`.`)].join(' ')),
        element('pre', {}, ...breakable(`ops=${showcase.calls}`)),
        open ?? '',
      ),
      figure(name, 'before'),
      figure(name, 'after'),
    ),
    ...table(['Argument', 'Values', 'Default', 'Meaning'], args.map(argumentRow)),
  );
}

export const operationsChapter = (): HTMLElement =>
  chapter(
    'Operations',
    paragraph(INTRODUCTION),
    ...families.flatMap(([family, operations]) => [element('h3', {}, family), ...operations.map(entry)]),
  );
