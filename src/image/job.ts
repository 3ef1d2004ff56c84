import type { ByteReader } from './byte-reader.js';
import type { Limits } from './limits.js';
import type { Size } from './picture.js';
import type { Raster } from './raster.js';

/**
 * A call to an exported function of a module, with an argument and a result that can cross threads.
 * If the result has a typed array as its `data`, the module gives up that array's buffer.
 */
export interface IsolatedCall {
  /** The module's URL. Calls to one module share its state and run one at a time. */
  readonly module: string;
  readonly name: string;
  readonly input: unknown;
  /** Buffers of `input` that the caller gives up, so that they move and are not copied. */
  readonly transfer?: readonly ArrayBuffer[];
  /**
   * The bytes that the call is expected to need. They are reserved while it lasts, and are its cap: the function
   * gets a `Heap` of that size as its second argument. If it runs out it is called again with more, up to the job's limit.
   */
  readonly memory?: number;
  /** The part of `memory` that the job has reserved already, as in its plan. */
  readonly reserved?: number;
  /** Completes "needs 12 MiB for ...". */
  readonly purpose?: string;
  /** Set if nothing else accounts for the result's `data`. The largest such stays reserved until the job ends. */
  readonly keepsData?: boolean;
}

/** Something that the caller should know about a result that is otherwise good. */
export type Warning =
  /** Under `lenient`: the file ends early, or has a hole in it. */
  | 'truncated'
  | 'damaged'
  /** Something in a drawing or a text could not be drawn. */
  | 'not-drawn'
  /** The result has no place for what the input has or the query asks for. */
  | 'metadata-dropped'
  | 'animation-dropped'
  | 'sound-dropped'
  /** The file's description of its colours could not be applied. */
  | 'colour-ignored';

/** Whether a part of the input was lost. A better copy may follow, so such a result is never cached. */
export const isLoss = (warning: Warning): boolean => warning === 'truncated' || warning === 'damaged';

/** What one request offers to the formats and operations that work for it. */
export interface Job {
  readonly limits: Limits;
  /** Aborted when nobody wants the result any more. */
  readonly signal: AbortSignal;
  /** The program that writes MP4. */
  readonly ffmpeg: string;
  /** Folders of fonts, besides the system's. */
  readonly fonts: readonly string[];
  /**
   * Accounts for memory that no plan foresaw, before it is allocated and until the job ends.
   * `purpose` completes "needs 12 MiB for ...".
   */
  reserve(bytes: number, purpose: string): Promise<void>;
  /** Accounts for temporary files, before they are written and until the job ends. */
  reserveDisk(bytes: number): void;
  /** Gives other jobs a turn if this one has had its share, and throws if it was cancelled. Await it in long loops. */
  pause(): Promise<void> | undefined;
  /** Runs a library codec under a cap on its memory, where blocking, trapping or running out harms this job alone. */
  isolate<Result>(call: IsolatedCall): Promise<Result>;
  /** Reads another input of the request from its start: a multipart part, or `source/path`. */
  openInput(name: string): ByteReader;
  /** Decodes a file that lies within another, under the same limits: upright sRGB and alpha, at the size chosen. */
  decodeEmbedded(file: Uint8Array, sizeFor: (natural: Size, vector: boolean) => Size): Promise<Raster>;
  warn(warning: Warning): void;
}
