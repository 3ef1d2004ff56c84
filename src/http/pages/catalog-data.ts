import type { z } from 'zod';
import { isOffered } from '../../engine/catalog.js';
import { extensionOf } from '../../image/format.js';
import { TEXT_FIELDS } from '../../image/header.js';
import { describeArgument, isRequired } from '../../operations/arguments.js';
import type { Operation } from '../../operations/operation.js';
import { FAMILIES } from '../../operations/table.js';
import {
  ALIASES,
  DELIVERY_PARAMETERS,
  ENCODER_PARAMETERS,
  parametersOf,
  RESIZE_PARAMETERS,
} from '../../query/parameters.js';
import type { Service } from '../shared/service.js';
import { stepFrom } from './editable-recipe.js';
import type { ArgumentData, CatalogData, OperationData, ParameterData, Texts } from './page-data.js';
import { pictureShowcase } from './pictures.js';
import { PARAMETER_EXAMPLES } from './showcases.js';
import { allowedValues, WARNINGS } from './wording.js';

/** The first that lists a parameter has it. One that none lists is of the output. */
const GROUPS: readonly (readonly [ParameterData['group'], readonly string[]])[] = [
  ['Output', ['q']],
  ['Size', [...Object.keys(RESIZE_PARAMETERS), 'dpr']],
  ['Encoder', Object.keys(ENCODER_PARAMETERS)],
  ['Input', ['orient', 'profile', 'frame', 'frames', 'lenient']],
  ['Metadata', ['metadata', 'recipe', ...TEXT_FIELDS]],
  ['Delivery', Object.keys(DELIVERY_PARAMETERS)],
];

function argumentData([name, schema]: [string, z.ZodType]): ArgumentData {
  const description = describeArgument(schema);
  return { ...description, name, required: isRequired(schema), allowed: allowedValues(description) };
}

function parameterData([name, schema]: [string, z.ZodType]): ParameterData {
  return {
    ...argumentData([name, schema]),
    required: false,
    aliases: [...ALIASES].filter(([, main]) => main === name).map(([alias]) => alias),
    group: GROUPS.find(([, names]) => names.includes(name))?.[0] ?? 'Output',
    example: PARAMETER_EXAMPLES[name],
  };
}

/** A plugin's example may be wrong, which must not cost the pages all other operations. */
function exampleOf(operation: Operation): Texts {
  try {
    return stepFrom(operation, operation.example ?? '').args;
  } catch {
    return {};
  }
}

function operationData(operation: Operation): OperationData {
  const { name, aliases = [], summary, args } = operation;
  return {
    name,
    aliases,
    family: Object.keys(FAMILIES).find((family) => FAMILIES[family].includes(operation)) ?? 'Plugins',
    summary,
    args: Object.entries(args).map(argumentData),
    example: exampleOf(operation),
    showcase: pictureShowcase(operation),
  };
}

/** What the playground makes its controls from, and the reference its tables. */
export function catalogData({ catalog, settings }: Service): CatalogData {
  return {
    playground: settings.playground,
    operations: catalog.operations.map(operationData),
    parameters: Object.entries(parametersOf(catalog)).map(parameterData),
    formats: catalog.formats.map((format) => ({
      name: format.name,
      mime: format.mime,
      extension: extensionOf(format),
      read: format.open !== undefined,
      written: isOffered(format),
    })),
    warnings: WARNINGS,
  };
}
