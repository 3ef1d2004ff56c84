import { z } from 'zod';
import type { Catalog } from '../engine/catalog.js';
import type { Format } from '../image/format.js';
import { normalSpelling } from '../operations/arguments.js';
import type { Operation } from '../operations/operation.js';
import { ANIMATE_PARAMETERS, GRID_PARAMETERS } from './grid-and-animation.js';
import { findOperation } from './calls.js';
import { isIgnored } from './pairs.js';
import { ALIASES, parametersOf } from './parameters.js';

const name = z
  .string()
  .regex(/^[a-z][a-z\d_]*$/, 'expected lower-case letters, digits and _, starting with a letter');
const callable = z.custom((value) => typeof value === 'function', 'expected a function');
const schema = z.custom((value) => value instanceof z.ZodType, 'expected a zod schema');

const OPERATION = z.object({
  name,
  aliases: z.array(name).optional(),
  summary: z.string(),
  args: z.record(z.string().regex(/^[a-z_]\w*$/i), schema),
  plan: callable,
});

const FORMAT = z
  .object({
    name: name.refine((text) => text !== 'auto', 'auto is not a format'),
    mime: z.string().regex(/^[\w.+-]+\/[\w.+-]+$/, 'expected a media type such as image/qoi'),
    sniff: callable.optional(),
    open: callable.optional(),
    encoder: z.object({ alpha: z.boolean(), animation: z.boolean(), plan: callable }).optional(),
  })
  .refine(({ sniff, open, encoder }) => (sniff && open) ?? encoder, 'expected sniff and open, or an encoder');

function check(definition: object, shape: z.ZodType, kind: string): void {
  const issue = shape.safeParse(definition).error?.issues[0];
  if (issue) throw new Error(`${['its', kind, ...issue.path].join(' ')} is wrong: ${issue.message}.`);
}

function addOperation(catalog: Catalog, operation: Operation): Catalog {
  check(operation, OPERATION, 'operation');
  const parameters = [
    ...Object.keys({ ...parametersOf(catalog), ...GRID_PARAMETERS, ...ANIMATE_PARAMETERS }),
    ...ALIASES.keys(),
  ];
  for (const wanted of [operation.name, ...(operation.aliases ?? [])].map(normalSpelling)) {
    if (parameters.includes(wanted) || isIgnored(wanted) || findOperation(wanted, catalog.operations)) {
      throw new Error(`the name "${wanted}" already belongs to a parameter or an operation.`);
    }
  }
  return { ...catalog, operations: [...catalog.operations, operation] };
}

/** A plugin's format is sniffed first, and takes the place of one with the same name. */
function addFormat(catalog: Catalog, format: Format): Catalog {
  check(format, FORMAT, 'format');
  return { ...catalog, formats: [format, ...catalog.formats.filter((known) => known.name !== format.name)] };
}

/** Checks and adds the operations and formats among a plugin's exports, and passes over the rest. */
export function extendCatalog(catalog: Catalog, exports: readonly unknown[]): Catalog {
  let extended = catalog;
  for (const value of exports) {
    if (typeof value !== 'object' || value === null) continue;
    if ('plan' in value || 'args' in value) extended = addOperation(extended, value as Operation);
    else if ('mime' in value) extended = addFormat(extended, value as Format);
  }
  if (extended === catalog)
    throw new Error(
      'it exports no operation or format. Export what defineOperation or defineFormat returns.',
    );
  return extended;
}
