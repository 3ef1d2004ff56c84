import type { ByteSource } from '../image/byte-reader.js';
import type { Cancellation } from '../image/cancellation.js';
import type { Limits } from '../image/limits.js';
import type { Catalog } from './catalog.js';
import type { CappedCall, ThreadLimits } from './isolate.js';
import type { DefaultQualities } from './recipe.js';

/** What the engine takes from its surroundings for one job. With none of it, the job runs alone in this thread. */
export interface Host {
  readonly catalog?: Catalog;
  readonly limits?: Limits;
  readonly signal?: AbortSignal | Cancellation;
  readonly ffmpeg?: string;
  readonly quality?: DefaultQualities;
  /** The names of the formats that may be read. Empty allows all. */
  readonly inputFormats?: readonly string[];
  readonly fonts?: readonly string[];
  /**
   * Told the job's total memory whenever that is about to grow. It may make the job wait, or refuse it.
   * Everything is free again when the job ends.
   */
  admit?(totalBytes: number): Promise<void>;
  /** The same, for memory that has passed to the job from a call, and so can neither wait nor be refused. */
  adopt?(totalBytes: number): void;
  /** Told of each addition to the job's temporary files, and may refuse it. */
  admitDisk?(bytes: number): void;
  /** Makes one try at a call, and throws `RanOutError` if it passes its cap. */
  isolate?(call: CappedCall): Promise<unknown>;
  readonly threadLimits?: ThreadLimits;
  /** Gives a named input from its start, as often as asked. An unknown name is its error to raise. */
  openInput?(name: string): ByteSource;
}
