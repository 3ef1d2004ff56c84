import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { isOffered, type Catalog } from '../engine/catalog.js';
import type { Recipe } from '../engine/recipe.js';
import type { Format } from '../image/format.js';
import { UsageError } from './command.js';
import { STANDARD } from './files.js';

/** The query may be left out. A word that is both a query and a file's name is the query. */
export function splitQuery(
  words: readonly string[],
  parse: (query: string) => unknown,
): { query: string; paths: readonly string[] } {
  const [query = '', ...paths] = words;
  try {
    parse(query);
    return { query, paths };
  } catch (error) {
    if (query === STANDARD || existsSync(query) || /^[^=&./]*[./][^=&]*$/.test(query))
      return { query: '', paths: words };
    throw error;
  }
}

export function formatOfName(path: string, { formats }: Catalog): Format | undefined {
  const ending = extname(path).slice(1).toLowerCase();
  return (
    formats.find(({ name }) => name === ending) ??
    formats.find(({ aliases = [], extension }) => [extension, ...aliases].includes(ending))
  );
}

/** With no format in the query, the output's extension chooses it. */
export function withFormatOf(output: string, recipe: Recipe, catalog: Catalog): Recipe {
  if (recipe.format || !extname(output)) return recipe;
  const format = formatOfName(output, catalog);
  if (format && isOffered(format)) return { ...recipe, format };
  throw new UsageError(
    `${extname(output)} is not a format that can be written. See scanline list formats, or put a format in the query.`,
  );
}
