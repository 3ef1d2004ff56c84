import type { EncodeOptions, Format } from '../image/format.js';
import type { TextMetadata } from '../image/header.js';
import type { Colour, Picture } from '../image/picture.js';
import type { Operation, PlanContext } from '../operations/operation.js';

export interface OperationCall {
  readonly operation: Operation;
  readonly args: Readonly<Record<string, unknown>>;
}

/** Operations that can be chosen only once the picture before them is known. It is pure. */
export interface LaterCalls {
  calls(picture: Picture, context: PlanContext): readonly OperationCall[];
}

/** Frames or pages from 0, ends included. */
export interface FrameRange {
  readonly first: number;
  readonly last: number;
}

export const QUALITY_NAMES = ['low', 'medium', 'high'] as const;
export type Quality = number | (typeof QUALITY_NAMES)[number];

/** By the name of a format, and under `all` for the others. */
export type DefaultQualities = Readonly<Partial<Record<string, Quality>>>;

/** Everything that decides a result's bytes, apart from the input. */
export interface Recipe {
  /** The query in its one normal spelling. Parsing it gives this recipe again. */
  readonly canonical: string;
  readonly orient: boolean;
  readonly operations: readonly (OperationCall | LaterCalls)[];
  /** The names of the other inputs that it reads: second images and sound. */
  readonly inputs: readonly string[];
  readonly format?: Format | 'auto';
  /** What it means depends on the format, so it is not among `options`. */
  readonly quality?: Quality;
  readonly options: EncodeOptions;
  readonly background?: Colour;
  readonly maxBytes?: number;
  /** Whether the smallest file is sent if none fits in `maxBytes`. */
  readonly oversized?: boolean;
  /** Whether a still input gives a still even under an animated second image, as at other services. */
  readonly staysStill?: boolean;
  readonly metadata: 'strip' | 'copyright' | 'keep';
  /** With `ignore`, the stored samples are taken as sRGB whatever the file says of them. */
  readonly profile: 'apply' | 'ignore';
  readonly text: TextMetadata;
  readonly frames?: FrameRange;
  readonly lenient: boolean;
}
