import { z } from 'zod';
import type { Catalog } from '../../engine/catalog.js';
import { invalidQuery } from '../../image/errors.js';
import { describeArgument } from '../../operations/arguments.js';
import type { Operation } from '../../operations/operation.js';
import { argumentTexts, findOperation, parseCalls } from '../../query/calls.js';
import { readPairs } from '../../query/pairs.js';
import { parametersOf, RESIZE_PARAMETERS } from '../../query/parameters.js';
import type { Pairs } from '../../query/target.js';
import type { RecipeData, StepData, Texts } from './page-data.js';

/** More than a transform takes by default, so that a recipe that is too long can still be edited. */
const MAX_STEPS = 256;

function checkSteps(count: number): void {
  if (count > MAX_STEPS) throw invalidQuery(`ops: the playground edits at most ${MAX_STEPS} operations.`);
}

/** The operation with arguments that stay as they were typed, so that a wrong value reaches its field. */
function unchecked(operation: Operation): Operation {
  const args = Object.entries(operation.args).map(([name, schema]) => {
    const { format } = describeArgument(schema);
    return [name, z.string().optional().meta({ format })] as const;
  });
  return { ...operation, args: Object.fromEntries(args), check: undefined };
}

function stepOf({ name, args: schemas }: Operation, texts: Iterable<readonly [string, unknown]>): StepData {
  const args: Texts = {};
  for (const [key, text] of texts) {
    if (typeof text !== 'string') continue;
    const unquoted = describeArgument(schemas[key]).format === 'text' && schemas[key].safeParse(text).data;
    args[key] = typeof unquoted === 'string' ? unquoted : text;
  }
  return { name, args };
}

/** From what stands between an operation's parentheses. */
export const stepFrom = (operation: Operation, list: string): StepData =>
  stepOf(operation, argumentTexts(operation, list));

function stepsOfParameter(operation: Operation, text: string | undefined): StepData[] {
  const word = text?.trim().toLowerCase();
  const bare = Object.keys(operation.args).length === 0;
  if (text === undefined || word === 'false' || (bare && word === '0')) return [];
  return [stepFrom(operation, word === 'true' || bare ? '' : text)];
}

/** Takes any query apart into its steps, in the order in which they apply, and its other parameters. */
export function editableRecipe(query: Pairs, catalog: Catalog): RecipeData {
  const { operations } = catalog;
  const parameters = Object.keys(parametersOf(catalog));
  const names = operations.map(({ name }) => name);
  const pairs = readPairs(query, parameters, names, (name) => findOperation(name, operations)?.name);
  const box = [...pairs].filter(([name]) => Object.hasOwn(RESIZE_PARAMETERS, name));
  const singles = operations.flatMap((operation) => [
    ...(operation.name === 'resize' && box.length > 0 ? [stepOf(operation, box)] : []),
    ...stepsOfParameter(operation, pairs.get(operation.name)),
  ]);
  const listed = parseCalls(pairs.get('ops') ?? '', operations.map(unchecked), checkSteps).map(
    ({ operation, args }) => stepOf(operations[names.indexOf(operation.name)], Object.entries(args)),
  );
  const options = [...pairs].filter(
    ([name]) => parameters.includes(name) && name !== 'ops' && !Object.hasOwn(RESIZE_PARAMETERS, name),
  );
  return { steps: [...singles, ...listed], options: Object.fromEntries(options) };
}
