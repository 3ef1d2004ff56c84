import { element, groupBy } from '../dom.js';
import { catalog } from '../service/catalog.js';
import type { FormatData, ParameterData } from '../service/data.js';
import { chapter, code, paragraph, prose, table, tryLink, type Content } from './parts.js';

function parameterRow({
  name,
  aliases,
  allowed,
  default: fallback,
  description,
  example,
}: ParameterData): Content[] {
  const notes = [
    description,
    fallback === undefined ? '' : `The default is \`${fallback}\`.`,
    ...aliases.map((alias) => `Also \`${alias}\`.`),
  ];
  const shown = example ? (tryLink(example, code(example)) ?? code(example)) : [];
  return [code(name), prose(allowed), prose(notes.filter(Boolean).join(' ')), shown];
}

export const parametersChapter = (): HTMLElement =>
  chapter(
    'Parameters',
    paragraph('All are optional, and they mean the same on every route that makes an image.'),
    ...groupBy(catalog.parameters, ({ group }) => group).flatMap(([group, parameters]) => [
      element('h3', {}, group),
      ...table(['Parameter', 'Values', 'Meaning', 'Example'], parameters.map(parameterRow)),
    ]),
  );

function formatRow({ name, mime, read, written }: FormatData): Content[] {
  return [code(name), mime, read ? 'yes' : 'no', written ? 'yes' : 'no'];
}

export const formatsChapter = (): HTMLElement =>
  chapter('Formats', ...table(['Format', 'Media type', 'Read', 'Written'], catalog.formats.map(formatRow)));

export const warningsChapter = (): HTMLElement =>
  chapter(
    'Warnings',
    paragraph(
      'A result that is good but not all that was asked for has these in its `Scanline-Warning` header.',
    ),
    ...table(
      ['Warning', 'Meaning'],
      Object.entries(catalog.warnings).map(([word, meaning]) => [code(word), meaning]),
    ),
  );
