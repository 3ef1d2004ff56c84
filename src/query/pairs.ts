import type { z } from 'zod';
import { invalidQuery, quote } from '../image/errors.js';
import { normalSpelling } from '../operations/arguments.js';
import type { ArgumentSchemas } from '../operations/operation.js';
import { readValue } from './calls.js';
import { ALIASES } from './parameters.js';
import { suggestion } from './suggest.js';
import { isTracking, pairsOf, type Pairs } from './target.js';

export type ValuesOf<Schemas extends ArgumentSchemas> = { [Name in keyof Schemas]?: z.output<Schemas[Name]> };

/** The cache buster, campaign tags and click ids. */
export const isIgnored = (name: string): boolean => name === 'v' || isTracking(name);

/**
 * The texts of a query string's parameters under their main names. `resolve` gives the main name of
 * anything else that is a parameter, beyond `names`, and `others` lists those for suggestions.
 */
export function readPairs(
  query: string | Pairs,
  names: readonly string[],
  others: readonly string[] = [],
  resolve: (name: string) => string | undefined = () => undefined,
): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const [typed, text] of pairsOf(query)) {
    const spelled = normalSpelling(typed);
    if (isIgnored(spelled)) continue;
    const plain = ALIASES.get(spelled) ?? spelled;
    const name = names.includes(plain) ? plain : resolve(spelled);
    if (name === undefined) {
      const aliases = [...ALIASES].filter(([, main]) => names.includes(main)).map(([alias]) => alias);
      throw invalidQuery(
        `There is no parameter ${quote(typed)}.${suggestion(spelled, [...names, ...aliases, ...others])}`,
      );
    }
    if (pairs.has(name)) {
      const remedy = others.includes(name) ? ' To apply an operation twice, use ops.' : '';
      throw invalidQuery(`The parameter ${quote(name)} is given more than once.${remedy}`);
    }
    pairs.set(name, text);
  }
  return pairs;
}

/** The values of those pairs that `schemas` has a schema for. */
export function readValues<Schemas extends ArgumentSchemas>(
  pairs: ReadonlyMap<string, string>,
  schemas: Schemas,
): ValuesOf<Schemas> {
  const known = [...pairs].filter(([name]) => Object.hasOwn(schemas, name));
  return Object.fromEntries(
    known.map(([name, text]) => [name, readValue(schemas[name], text, name)]),
  ) as ValuesOf<Schemas>;
}

/** Reads the query of a route that takes no recipe. */
export function parseOptions<Schemas extends ArgumentSchemas>(
  query: Pairs,
  schemas: Schemas,
): ValuesOf<Schemas> {
  return readValues(readPairs(query, Object.keys(schemas)), schemas);
}
