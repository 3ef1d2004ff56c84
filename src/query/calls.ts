import type { z } from 'zod';
import type { OperationCall } from '../engine/recipe.js';
import { invalidQuery, quote } from '../image/errors.js';
import { describeArgument, isRequired, normalSpelling } from '../operations/arguments.js';
import type { Operation } from '../operations/operation.js';
import { closingQuote, isQuote } from '../operations/text/quoting.js';
import { suggestion } from './suggest.js';

const CALL = /^([^()]*)(?:\((.*)\))?$/s;
const NAMED_ARGUMENT = /^([a-z_]\w*)\s*=(.*)$/is;

/** Accepted wherever the short name is an argument. */
const LONG_NAMES = new Map([
  ['width', 'w'],
  ['height', 'h'],
]);

const isText = (schema: z.ZodType): boolean => describeArgument(schema).format === 'text';

/** Elsewhere a quote is a character like any other, as in a file's name. */
const takesText = (operation: Operation | undefined): boolean =>
  Object.values(operation?.args ?? {}).some(isText);

/** Splits at the commas outside parentheses and quotes. `quoting` is asked once an item, with the text up to a quote. */
function splitList(text: string, owner: string, quoting: (item: string) => boolean): string[] {
  if (text.trim() === '') return [];
  const items: string[] = [];
  let depth = 0;
  let start = 0;
  let hasQuoting: boolean | undefined;
  for (let index = 0; index < text.length && depth >= 0; index++) {
    const before = isQuote(text[index]) ? text.slice(start, index).trimEnd() : undefined;
    if (before !== undefined && '(,='.includes(before.slice(-1)) && (hasQuoting ??= quoting(before))) {
      index = closingQuote(text, index);
      if (index < 0) throw invalidQuery(`${owner}: a quote in ${quote(text)} is not closed.`);
    } else if (text[index] === '(') depth++;
    else if (text[index] === ')') depth--;
    else if (text[index] === ',' && depth === 0) {
      items.push(text.slice(start, index));
      start = index + 1;
      hasQuoting = undefined;
    }
  }
  if (depth !== 0) throw invalidQuery(`${owner}: the parentheses in ${quote(text)} do not match.`);
  return [...items, text.slice(start)].map((item) => item.trim());
}

/** Reads a value with its schema. `label` names it in the error: `q` or `blur: sigma`. */
export function readValue<Value>(schema: z.ZodType<Value>, text: string | undefined, label: string): Value {
  const result = schema.safeParse(text);
  if (result.success) return result.data;
  throw invalidQuery(`${label}=${quote(text ?? '')} is not allowed: ${result.error.issues[0].message}.`);
}

const indexes = new WeakMap<readonly Operation[], ReadonlyMap<string, Operation>>();

/** `name` is in normal spelling. Of two operations with one name, it gives the first. */
export function findOperation(name: string, operations: readonly Operation[]): Operation | undefined {
  let index = indexes.get(operations);
  if (!index) {
    const entries = operations.flatMap((operation) =>
      [operation.name, ...(operation.aliases ?? [])].map(
        (known) => [normalSpelling(known), operation] as const,
      ),
    );
    indexes.set(operations, (index = new Map(entries.reverse())));
  }
  return index.get(name);
}

/** A first argument that is a list of numbers takes all that have no name, with spaces between them. */
function joinNumbers(operation: Operation, items: string[]): string[] {
  const first = Object.values(operation.args).at(0);
  if (items.length < 2 || !first || describeArgument(first).format !== 'numbers') return items;
  const isNamed = (item: string): boolean => NAMED_ARGUMENT.test(item);
  const numbers = items.filter((item) => !isNamed(item));
  return numbers.length > 0 ? [numbers.join(' '), ...items.filter(isNamed)] : items;
}

/** Items have been trimmed, so this guesses where a space was: not within 1,000. */
const joined = (text: string, item: string): string =>
  /\d$/.test(text) && /^\d{3}/.test(item) ? `${text},${item}` : `${text}, ${item}`;

/** `item` follows a text and its comma, and is no good as the argument `name`, if there is one left. */
function commaInText({ name: owner, args }: Operation, text: string, item: string, name?: string): Error {
  const reason = name && args[name].safeParse(item).error?.issues[0].message;
  const fault = reason
    ? `${name}=${quote(item)} is not allowed: ${reason}`
    : `${quote(item)} is one argument too many`;
  return invalidQuery(
    `${owner}: ${fault}. If the comma before it belongs to the text, put the text in quotes: ${quote(joined(text, item))}.`,
  );
}

/** The text of each argument in a list, by name. */
export function argumentTexts(operation: Operation, list: string): Map<string, string> {
  const names = Object.keys(operation.args);
  const usage = `${operation.name}(${names.join(', ')})`;
  const texts = new Map<string, string>();
  let position = 0;
  // A text without quotes, and the unnamed arguments after it so far.
  let unquoted: string | undefined;
  for (const item of joinNumbers(
    operation,
    splitList(list, operation.name, () => takesText(operation)),
  )) {
    const named = NAMED_ARGUMENT.exec(item);
    const typed = named && normalSpelling(named[1]);
    const name = typed
      ? names.find((known) => normalSpelling(known) === typed || known === LONG_NAMES.get(typed))
      : names[position++];
    const isTaken = name === undefined || texts.has(name);
    if (
      unquoted !== undefined &&
      !named &&
      item !== '' &&
      (isTaken || !operation.args[name].safeParse(item).success)
    )
      throw commaInText(operation, unquoted, item, isTaken ? undefined : name);
    if (name === undefined) {
      const fault = typed
        ? `there is no argument ${quote(typed)}`
        : `${quote(item)} is one argument too many`;
      throw invalidQuery(
        `${operation.name}: ${fault}. It takes ${usage}.${typed ? suggestion(typed, names) : ''}`,
      );
    }
    if (texts.has(name)) throw invalidQuery(`${operation.name}: ${name} is given twice.`);
    // An empty place skips a positional argument: resize(,100).
    const value = named ? named[2] : item;
    if (item !== '') texts.set(name, value);
    if (isText(operation.args[name])) unquoted = isQuote(value.trimStart().charAt(0)) ? undefined : value;
    else unquoted = named || unquoted === undefined ? undefined : joined(unquoted, item);
  }
  const positional = names.slice(0, position).flatMap((name) => texts.get(name) ?? []);
  const implied =
    position > 0 && positional.length === position ? (operation.shorthand?.(positional) ?? []) : [];
  return new Map([...implied.map((text, index) => [names[index], text] as const), ...texts]);
}

/** Reads the texts of an operation's arguments, by name. */
export function callWith(operation: Operation, texts: ReadonlyMap<string, string>): OperationCall {
  const args: Record<string, unknown> = {};
  for (const [name, schema] of Object.entries(operation.args)) {
    if (!texts.has(name) && isRequired(schema)) {
      const example = operation.example ? ` For example: ${operation.name}(${operation.example}).` : '';
      throw invalidQuery(`${operation.name}: the argument ${name} is missing.${example}`);
    }
    args[name] = readValue(schema, texts.get(name), `${operation.name}: ${name}`);
  }
  const fault = operation.check?.(args);
  if (fault) throw invalidQuery(`${operation.name}: ${fault}.`);
  return { operation, args };
}

/** Reads what stands between an operation's parentheses. */
export function parseCall(operation: Operation, list: string): OperationCall {
  return callWith(operation, argumentTexts(operation, list));
}

/** Reads the value of `ops`. `checkCount` may refuse a long list before any of its operations is read. */
export function parseCalls(
  text: string,
  operations: readonly Operation[],
  checkCount?: (count: number) => void,
): OperationCall[] {
  const quoting = (item: string): boolean =>
    takesText(findOperation(normalSpelling(item.split('(', 1)[0].trim()), operations));
  const items = splitList(text, 'ops', quoting);
  checkCount?.(items.length);
  return items.map((item) => {
    const [, typed, list = ''] = CALL.exec(item) ?? [];
    if (typed === undefined)
      throw invalidQuery(
        `ops: ${quote(item)} is not of the form name(arguments). Put commas between operations.`,
      );
    const name = normalSpelling(typed.trim());
    const operation = findOperation(name, operations);
    if (operation) return parseCall(operation, list);
    throw invalidQuery(
      `ops: there is no operation ${quote(name)}.${suggestion(
        name,
        operations.map((known) => known.name),
      )}`,
    );
  });
}
