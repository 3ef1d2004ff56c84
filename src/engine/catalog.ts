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

export const isWritable = (format: Format | undefined): format is WritableFormat =>
  format?.encoder !== undefined;
