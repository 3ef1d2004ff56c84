import { corrupt, type ScanlineError } from '../../../image/errors.js';
import type { Workspace } from '../../../workspace/workspace.js';

/** A strip or tile in the file, and how many of its rows are wanted. */
export interface Segment {
  readonly offset: number;
  readonly length: number;
  readonly rows: number;
}

/** Exactly the rows that were asked for, each valid until the next. */
export type Rows = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** One compression scheme, set up for one page. */
export interface Unpacker {
  readonly memory: number;
  start(workspace: Workspace): (segment: Segment) => Promise<Rows>;
}

export const tooFewRows = (): ScanlineError =>
  corrupt('The TIFF is damaged: a strip or tile has too little data for its rows.');
