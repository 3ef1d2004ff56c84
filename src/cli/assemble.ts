import { join } from 'node:path';
import { ASSEMBLIES, type AssemblyKind } from '../query/assemblies.js';
import { parseFlags, UsageError } from './command.js';
import { isFolder, isSameFile, localHost, readInput, readInPieces, STANDARD } from './files.js';
import { formatOfName, splitQuery, withFormatOf } from './recipe.js';
import { writeOne } from './single.js';
import { filesIn } from './walk.js';

/** `grid` and `animate`: one result of several images. */
export async function assemble(kind: AssemblyKind, args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    output: { type: 'string', short: 'o', default: STANDARD },
  });
  const { output } = values;
  const { config, host } = await localHost();
  const options = { ...host, presets: config.presets };
  const { query, paths } = splitQuery(positionals, (text) => ASSEMBLIES[kind](text, [], options));
  const isImage = (path: string): boolean =>
    formatOfName(path, host.catalog)?.open !== undefined && !isSameFile(path, output);
  const imagesIn = (folder: string): string[] =>
    filesIn(folder, { deep: false })
      .map((name) => join(folder, name))
      .filter(isImage);
  const inputs = paths.flatMap((path) => (isFolder(path) ? imagesIn(path) : [path]));
  if (inputs.length === 0 || inputs.includes(STANDARD))
    throw new UsageError(`${kind} takes image files, or a folder that has some.`);
  const { recipe, input } = ASSEMBLIES[kind](query, inputs, options);
  return writeOne({ recipe: withFormatOf(output, recipe, host.catalog), input }, inputs, output, {
    ...host,
    openInput: (path) => (inputs.includes(path) ? readInPieces(path) : readInput(path)),
  });
}
