import { isOffered, type Catalog } from '../engine/catalog.js';
import { describeArgument } from '../operations/arguments.js';
import { parametersOf } from '../query/parameters.js';
import { ExitCode, parseFlags, UsageError } from './command.js';
import { localHost } from './files.js';

const LISTS: Readonly<Record<string, (catalog: Catalog) => string[][]>> = {
  formats: ({ formats }) =>
    formats.map((format) => {
      const { name, aliases = [], encoder } = format;
      const abilities = [
        format.open && 'read',
        isOffered(format) && 'written',
        encoder?.animation && 'animated',
      ];
      return [[name, ...aliases].join(', '), abilities.filter(Boolean).join(', ')];
    }),
  operations: ({ operations }) =>
    operations.map(({ name, args, summary }) => [`${name}(${Object.keys(args).join(', ')})`, summary]),
  parameters: (catalog) =>
    Object.entries(parametersOf(catalog)).map(([name, schema]) => [
      name,
      describeArgument(schema).description ?? '',
    ]),
};

const COLUMN = 24;

/** A long name has its text on the next line. */
const lineOf = ([name, text]: string[]): string =>
  `  ${name.length < COLUMN ? name.padEnd(COLUMN) : `${name}\n  ${' '.repeat(COLUMN)}`}${text}`;

export async function run(args: string[]): Promise<number> {
  const { positionals } = parseFlags(args, {});
  const names = positionals.length > 0 ? positionals : Object.keys(LISTS);
  if (!names.every((name) => Object.hasOwn(LISTS, name)))
    throw new UsageError(`list takes one of ${Object.keys(LISTS).join(', ')}.`);
  const { catalog } = (await localHost()).host;
  console.log(names.map((name) => [`${name}:`, ...LISTS[name](catalog).map(lineOf)].join('\n')).join('\n\n'));
  return ExitCode.ok;
}
