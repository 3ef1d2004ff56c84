// What the container and a video decoder agree on.
import type { ByteReader } from '../../image/byte-reader.js';
import type { Job } from '../../image/job.js';
import type { Size } from '../../image/picture.js';
import type { Bands, Subsampling } from '../../image/planar.js';
import type { Workspace } from '../../workspace/workspace.js';

/** How levels stand for colours, by the code points of H.273. */
export interface Signal {
  readonly primaries: number;
  readonly transfer: number;
  readonly matrix: number;
  readonly fullRange: boolean;
}

export interface PlaneFormat {
  /** Over 8, a sample takes a 16-bit word. */
  readonly bitDepth: number;
  /** Absent if there is only luma. */
  readonly chroma?: Subsampling;
}

/** What coded data says of itself. */
export interface StreamFacts extends PlaneFormat {
  /** No picture is larger. */
  readonly size: Size;
  readonly signal: Signal;
  /** Along each axis: whether a chroma sample lies on the first of its two pixels, and not between them. */
  readonly cosited: { readonly x: boolean; readonly y: boolean };
}

/** A still, a tile of a grid, or a frame of a sequence. */
export interface CodedPicture {
  /** The body of its `av1C` or `hvcC` box. The tiles of one grid may differ in it. */
  readonly config: Uint8Array;
  /** In bytes. It has been checked against the limits. */
  readonly length: number;
  /** It ends where the picture does, and may have to wait for the upload. The decoder need not read it all. */
  readonly data: ByteReader;
}

/** The most that `StreamStart.head` has. */
export const HEAD_BYTES = 16 * 1024;

/** The first picture of a stream, as far as planning looks at it. */
export interface StreamStart extends Omit<CodedPicture, 'data'> {
  readonly head: Uint8Array;
  /** From `a1op` and `lsel`, for a picture in layers. Without them the decoder gives the finished picture. */
  readonly operatingPoint?: number;
  readonly layer?: number;
}

export interface DecodeRequest extends StreamStart {
  /** `tiles` need no other picture, and are all like the first. `frames` come in order, from a key frame on. */
  readonly kind: 'still' | 'tiles' | 'frames';
  /** The `length` of the longest picture. */
  readonly longest: number;
  /** How many times smaller each side of the result will be. At 1 the planes are exact; well above, filters may be left out. */
  readonly reduction: number;
}

export interface DecodedPicture extends Size {
  /**
   * Its rows from the top, as soon as they are final: a strip for each plane, of any height, and valid until the next
   * band is asked for. Every band but the last has an even number of rows of luma. The caller does not write to them.
   * It may stop early, unless the picture is one of `frames`.
   */
  readonly bands: Bands;
}

/** Decodes one picture after another in the same memory. A picture that does not fit the stream's facts is refused. */
export type PictureDecoder = (picture: CodedPicture) => Promise<DecodedPicture>;

export interface DecodePlan {
  /** The most bytes that the decoder holds at once, inside the workspace and outside. */
  readonly memory: number;
  /** A job may run two decoders by turns, for colour and for alpha, so kernels keep no state between calls. */
  start(workspace: Workspace, job: Job): PictureDecoder;
}

/** Both are pure, and throw `corrupt` or `unsupported`. The caller checks `size` against the limits before it plans. */
export interface PlaneCodec {
  factsOf(start: StreamStart): StreamFacts;
  plan(request: DecodeRequest): DecodePlan;
}
