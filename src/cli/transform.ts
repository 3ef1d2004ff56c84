import type { Recipe } from '../engine/recipe.js';
import { integerArgument } from '../operations/arguments.js';
import { parseQuery } from '../query/parse.js';
import { ExitCode, parseFlags, UsageError } from './command.js';
import { isFolder, isNewer, localHost, readInput, STANDARD } from './files.js';
import { splitQuery, withFormatOf } from './recipe.js';
import { writeOne } from './single.js';

const MAX_JOBS = 1024;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    output: { type: 'string', short: 'o', default: STANDARD },
    update: { type: 'boolean', short: 'u', default: false },
    jobs: { type: 'string', short: 'j' },
  });
  const { output, update } = values;
  if (positionals.length === 0 && output === STANDARD)
    throw new UsageError("Give a query, such as 'w=400&format=png', or an output with -o.");
  const { config, host } = await localHost();
  const jobs = integerArgument(1, MAX_JOBS).safeParse(values.jobs ?? String(config.workers)).data;
  if (!jobs) throw new UsageError(`--jobs takes a whole number from 1 to ${MAX_JOBS}.`);
  const recipeOf = (query: string): Recipe => parseQuery(query, { ...host, presets: config.presets }).recipe;
  const { query, paths } = splitQuery(positionals, recipeOf);
  const inputs = paths.length > 0 ? paths : [STANDARD];

  if (inputs.length > 1 || [output, ...inputs].some(isFolder)) {
    if (output === STANDARD || inputs.includes(STANDARD))
      throw new UsageError('For several images, name their files or folders, and give a folder with -o.');
    const { runBatch } = await import('./batch/index.js');
    return runBatch(inputs, { query, output, update, jobs }, recipeOf(query).inputs);
  }
  const recipe = withFormatOf(output, recipeOf(query), host.catalog);
  if (update && isNewer(output, [...inputs, ...recipe.inputs])) return ExitCode.ok;
  return writeOne({ recipe, input: readInput(inputs[0]) }, inputs, output, host);
}
