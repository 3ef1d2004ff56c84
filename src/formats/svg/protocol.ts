import type { View } from '../../image/format.js';
import type { Limits } from '../../image/limits.js';
import type { Size } from '../../image/picture.js';

// What passes between a job and the thread that parses and draws. Only the job can decode pictures, so a
// drawing that has some is sent twice: to learn which and how large, and then with their pixels.

/** One place where a picture is drawn. */
export interface PictureUse extends Partial<Size> {
  /** Whether it fills its box, and does not just fit inside. */
  readonly fills?: boolean;
  /** Pixels to a unit of `width` and `height`; absent where that is unknown, or all its pixels are wanted. */
  readonly scale?: { readonly x: number; readonly y: number };
}

export interface WantedPicture {
  readonly file: Uint8Array;
  readonly uses: readonly PictureUse[];
}

export interface DecodedPicture extends Size {
  /** RGBA with straight alpha. */
  readonly data: Uint8Array;
  readonly natural: Size;
}

/** A drawing as it came, perhaps compressed. Only the thread makes text of it, under the cap on its memory. */
export interface SourceRequest {
  readonly file: Uint8Array;
  /** Decompressed. */
  readonly length: number;
  /** For it and for the drawings within it. */
  readonly limits: Limits;
}

/** Here and below, a window is in the drawing's exact CSS pixels. */
export interface DrawRequest extends SourceRequest, View {
  readonly fonts: readonly string[];
  /** Undefined for one that could not be decoded. */
  readonly pictures?: readonly (DecodedPicture | undefined)[];
}

export interface CleanRequest extends SourceRequest {
  readonly view?: View;
}

/** `complete` is false if something was left out that a browser would show. */
export interface Made {
  readonly data: Uint8Array;
  readonly complete: boolean;
}

export type Drawn = Made | { readonly wanted: readonly WantedPicture[] };
