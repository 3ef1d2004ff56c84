import type { Job } from '../../image/job.js';
import type { Region, Size } from '../../image/picture.js';
import type { Frame } from '../../image/strip.js';
import type { Matrix } from '../../operations/colour/matrix.js';
import type { Location, MediaData } from '../media.js';
import type { PlaneCodec, PlaneFormat, StreamFacts, StreamStart } from './codec.js';

/** A tile or a frame in its file. */
export interface StoredPicture extends Location {
  /** The codec's configuration record. */
  readonly config: Uint8Array;
  /** Whether it needs no picture before it. */
  readonly key: boolean;
}

/** The colour or the alpha of an image: its tiles row by row, or its frames. */
export interface CodedImage extends Pick<StreamStart, 'operatingPoint' | 'layer'> {
  readonly size: Size;
  readonly tile: Size;
  readonly pictures: readonly StoredPicture[];
  readonly columns: number;
  readonly animated: boolean;
}

export interface PlaneCoding {
  /** For errors. */
  readonly label: string;
  readonly codec: PlaneCodec;
  /** Whether it decodes frames that rest on others. */
  readonly inter: boolean;
  /**
   * What a picture means if it is not of the size that the container gives it. One that is `scaled` is brought to
   * that size. One that is `cropped` may be larger, and its top left corner is shown.
   */
  readonly otherSizes: 'scaled' | 'cropped';
}

export interface PlaneInput {
  readonly image: CodedImage;
  /** Of the first picture that is decoded. */
  readonly start: StreamStart;
  readonly facts: StreamFacts;
}

/** An image whose colour, and alpha if it has any, are coded as video. */
export interface PlaneImage extends Pick<StreamFacts, 'signal'> {
  readonly coding: PlaneCoding;
  readonly media: MediaData;
  /** The file is truncated if it is shorter than this. */
  readonly fileLength: number;
  readonly colour: PlaneInput;
  readonly alpha?: PlaneInput & { readonly fullRange: boolean; readonly premultiplied: boolean };
  /** From the colour's levels to red, green and blue from 0 to 1. */
  readonly toRgb: Matrix;
  /** The part of the coded picture that is shown. */
  readonly aperture: Region;
  /** Whether more than 8 bits are to be kept. */
  readonly deep: boolean;
  /** Those that may be wanted. */
  readonly frames: readonly Omit<Frame, 'strips'>[];
  readonly job: Job;
}

/** What is wanted of an image. */
export interface PlaneView {
  /** In coded pixels. */
  readonly region: Region;
  /** How many times smaller each side of the result will be. */
  readonly reduction: number;
}

export const FULL_RESOLUTION = { x: 1, y: 1 } as const;

export const bytesPerSample = ({ bitDepth }: PlaneFormat): number => (bitDepth > 8 ? 2 : 1);

/** How many pixels across and down share a sample, in each plane. */
export const planeSteps = ({ chroma }: PlaneFormat): NonNullable<PlaneFormat['chroma']>[] =>
  chroma ? [FULL_RESOLUTION, chroma, chroma] : [FULL_RESOLUTION];

/** Where decoding must start for a frame. */
export function keyFrameBefore(pictures: readonly StoredPicture[], frame: number): number {
  let key = Math.min(frame, pictures.length - 1);
  while (key > 0 && !pictures[key].key) key--;
  return key;
}
