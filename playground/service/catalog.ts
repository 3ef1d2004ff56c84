import { jsonFrom, urlOf } from './client.js';
import type { ArgumentData, CatalogData, FormatData, OperationData, StepData } from './data.js';

export const catalog = await jsonFrom<CatalogData>(urlOf('playground/catalog.json'));

export function operationOf({ name }: Pick<StepData, 'name'>): OperationData {
  const operation = catalog.operations.find((known) => known.name === name);
  if (operation) return operation;
  throw new Error(`There is no operation ${name}.`);
}

export const argumentOf = (step: Pick<StepData, 'name'>, name: string): ArgumentData | undefined =>
  operationOf(step).args.find((argument) => argument.name === name);

export const parameterNamed = (name: string): ArgumentData | undefined =>
  catalog.parameters.find((parameter) => parameter.name === name);

/** Formats may share a media type, so the one that was asked for comes first. */
export function formatOf({ type }: Blob, asked?: string): FormatData | undefined {
  const fitting = catalog.formats.filter(({ mime }) => mime === type.split(';')[0]);
  return fitting.find(({ name }) => name === asked) ?? fitting.at(0);
}

export const formatLabel = (name: string): string => (name === 'webp' ? 'WebP' : name.toUpperCase());
