import type { Job } from '../../image/job.js';
import type { Region } from '../../image/picture.js';
import type { Frame } from '../../image/strip.js';
import type { StreamFacts } from './coded.js';
import type { PlaneInput } from './source.js';

/** An image whose colour, and alpha if it has any, a library decodes to planes. */
export interface PlaneImage extends Pick<StreamFacts, 'signal' | 'cosited'> {
  readonly colour: PlaneInput;
  readonly alpha?: PlaneInput & { readonly fullRange: boolean; readonly premultiplied: boolean };
  /** The part of the coded picture that is shown. */
  readonly aperture: Region;
  /** Whether more than 8 bits are to be kept. */
  readonly deep: boolean;
  /** Those that may be wanted. */
  readonly frames: readonly Omit<Frame, 'strips'>[];
  readonly job: Job;
}
