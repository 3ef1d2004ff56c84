import type { TextMetadata } from '../../../image/header.js';
import type { Region, Size } from '../../../image/picture.js';

// What passes between a job and `library.ts`.

export interface PageRequest {
  readonly file: Uint8Array;
  /** From 0. Past the end, it means the last page. */
  readonly page: number;
}

export interface PageFacts {
  readonly pages: number;
  /** In points, as the page is shown: cropped and turned. */
  readonly size: Size;
  readonly text: TextMetadata;
}

export interface DrawRequest extends PageRequest {
  readonly bitmap: Size;
  /** Where the whole page lies, in whole pixels of the bitmap. */
  readonly placement: Region;
  /** The operator's folders. */
  readonly fonts: readonly string[];
}

export interface DrawnPage {
  /** RGB, on white. */
  readonly data: Uint8Array;
  readonly size: Size;
  /** False if a glyph, an annotation or a form could not be drawn. */
  readonly complete: boolean;
}

export interface Failure {
  readonly failure: 'password' | 'encryption' | 'damaged';
}
