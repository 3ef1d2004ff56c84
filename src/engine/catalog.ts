import { unsupported } from '../image/errors.js';
import type { Encoder, Format } from '../image/format.js';
import { FORMATS } from '../formats/table.js';
import type { Operation } from '../operations/operation.js';
import { OPERATIONS } from '../operations/table.js';

/** The formats and operations on offer: the built-in ones and those of plugins. */
export interface Catalog {
  readonly formats: readonly Format[];
  readonly operations: readonly Operation[];
}

export const BUILT_IN: Catalog = { formats: FORMATS, operations: OPERATIONS };

export type WritableFormat = Format & { readonly encoder: Encoder };

/** Whether `format=` may name it. */
export const isOffered = (format: Format): boolean => format.encoder !== undefined || format.rebuilt === true;

export const isWritable = (format: Format | undefined): format is WritableFormat =>
  format?.encoder !== undefined;

/** By its name or an alias, in any case. */
export const formatCalled = (word: string, { formats }: Catalog = BUILT_IN): Format | undefined =>
  formats.find(({ name, aliases = [] }) => [name, ...aliases].includes(word.toLowerCase()));

/** The catalog with all other formats recognised but refused. No names allows all. */
export function readingOnly(names: readonly string[], catalog: Catalog): Catalog {
  if (names.length === 0) return catalog;
  const allowed = names.map((name) => formatCalled(name, catalog));
  const refused = (format: Format): Format => ({
    ...format,
    open: () =>
      Promise.reject(
        unsupported(
          `The input is ${format.name}; this service reads only ${names.join(', ')} (SCANLINE_INPUT_FORMATS).`,
        ),
      ),
  });
  return {
    ...catalog,
    formats: catalog.formats.map((format) =>
      format.open && !allowed.includes(format) ? refused(format) : format,
    ),
  };
}
