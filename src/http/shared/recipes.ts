import { quote, ScanlineError } from '../../image/errors.js';
import { normalSpelling } from '../../operations/arguments.js';
import type { ArgumentSchemas } from '../../operations/operation.js';
import { isIgnored } from '../../query/pairs.js';
import { DELIVERY_PARAMETERS } from '../../query/parameters.js';
import { parseQuery, type ParsedQuery } from '../../query/parse.js';
import type { Pairs } from '../../query/target.js';
import type { Service } from './service.js';

function checkPresetOnly(query: Pairs): void {
  const names = query.map(([name]) => normalSpelling(name));
  const other = names.find((name) => !isIgnored(name) && !Object.hasOwn(DELIVERY_PARAMETERS, name));
  if (other === undefined && names.includes('preset')) return;
  throw new ScanlineError(
    'forbidden',
    `This service takes presets only. Give preset=NAME${other === undefined ? '' : ` and leave out ${quote(other)}`}.`,
  );
}

/** Reads a request's query under the service's plugins, presets and limits. `hinted` is added to it unchecked. */
export function readRecipe<Extra extends ArgumentSchemas>(
  { settings, catalog, queries }: Service,
  query: Pairs,
  extra?: Extra,
  hinted: Pairs = [],
): ParsedQuery<Extra> {
  if (settings.presetsOnly) checkPresetOnly(query);
  const pairs = [...query, ...hinted];
  return queries.get(JSON.stringify([Object.keys(extra ?? {}), pairs]), () =>
    parseQuery(pairs, { catalog, limits: settings, presets: settings.presets, extra }),
  ) as ParsedQuery<Extra>;
}
