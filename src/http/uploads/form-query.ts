import type { Catalog } from '../../engine/catalog.js';
import { invalidQuery, quote } from '../../image/errors.js';
import { describeArgument, normalSpelling } from '../../operations/arguments.js';
import type { ArgumentSchemas } from '../../operations/operation.js';
import { findOperation } from '../../query/calls.js';
import { ALIASES } from '../../query/parameters.js';
import type { Pairs } from '../../query/target.js';
import { MAX_FIELD_BYTES, type Field } from './multipart.js';

/**
 * The fields of a form that name a parameter or an operation, as a query. A form sends its blank inputs too,
 * so an empty field counts only where the name alone says something.
 */
export function queryOfForm(
  fields: readonly Field[],
  parameters: ArgumentSchemas,
  operations: Catalog['operations'] = [],
): Pairs {
  return fields
    .filter(({ name, text, cut }) => {
      const spelled = normalSpelling(name);
      const main = ALIASES.get(spelled) ?? spelled;
      const schema = Object.hasOwn(parameters, main) ? parameters[main] : undefined;
      const operation = findOperation(spelled, operations);
      if (!schema && !operation) return false;
      if (cut) throw invalidQuery(`The field ${quote(name)} has more than ${MAX_FIELD_BYTES} bytes.`);
      const isFlag = schema
        ? describeArgument(schema).type === 'boolean'
        : Object.keys(operation?.args ?? {}).length === 0;
      return text !== '' || isFlag;
    })
    .map(({ name, text }) => [name, text]);
}
