import { mkdirSync } from 'node:fs';
import { extname, join, parse } from 'node:path';
import { isOffered, type Catalog } from '../engine/catalog.js';
import type { Recipe } from '../engine/recipe.js';
import { runTransform } from '../engine/transform.js';
import { parseQuery } from '../query/parse.js';
import { ExitCode, parseFlags, report, showProgress, UsageError } from './command.js';
import { isFolder, localHost, protectInputs, readInput, STANDARD, writeOutput } from './files.js';

/** With no format in the query, the output's extension chooses it. */
function withFormatOf(output: string, recipe: Recipe, { formats }: Catalog): Recipe {
  const ending = extname(output).slice(1).toLowerCase();
  const format = formats
    .filter(isOffered)
    .find(({ name, aliases = [], extension }) => [name, extension, ...aliases].includes(ending));
  return { ...recipe, format: recipe.format ?? format };
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    output: { type: 'string', short: 'o', default: STANDARD },
  });
  const [query, ...named] = positionals;
  if (positionals.length === 0) throw new UsageError("Give a query, such as 'w=400&format=png'.");
  const { output } = values;
  const inputs = named.length > 0 ? named : [STANDARD];
  const batch = inputs.length > 1 || isFolder(output);
  if (batch && (output === STANDARD || inputs.includes(STANDARD)))
    throw new UsageError('For several images, name their files and give a folder with -o.');

  const { config, host } = await localHost();
  const parsed = parseQuery(query, { ...host, presets: config.presets }).recipe;
  const recipe = batch ? parsed : withFormatOf(output, parsed, host.catalog);
  const protect = protectInputs([...inputs, ...recipe.inputs]);
  const written = new Set<string>();
  if (batch) mkdirSync(output, { recursive: true });

  async function convert(input: string): Promise<void> {
    const { format, body, warnings } = await runTransform({ recipe, input: readInput(input) }, host);
    const path = batch ? join(output, `${parse(input).name}.${format.extension ?? format.name}`) : output;
    if (path === STANDARD && process.stdout.isTTY && !format.mime.startsWith('text/'))
      throw new UsageError('An image is not written to a terminal. Give -o, or pipe it on.');
    if (written.has(path))
      throw new UsageError(`${path} was just written from another input of the same name.`);
    protect(path);
    await writeOutput(path, body);
    written.add(path);
    for (const warning of warnings) console.error(`scanline: ${input}: warning: the image is ${warning}.`);
  }

  let code: number = ExitCode.ok;
  for (const [index, input] of inputs.entries()) {
    if (batch) showProgress(`${index + 1}/${inputs.length} ${input}`);
    try {
      await convert(input);
    } catch (error) {
      // A reader that has seen enough, such as head, is no fault.
      if ((error as NodeJS.ErrnoException).code === 'EPIPE') break;
      showProgress('');
      code = Math.max(code, report(error, input === STANDARD ? undefined : input));
    }
  }
  if (batch) showProgress('');
  return code;
}
