import type { Size } from '../../image/picture.js';
import type { Parts } from './grammar.js';

/** A filter that works on the resized picture: our operations as they are, or one that needs the picture's size. */
export type Effect =
  | { readonly kind: 'moves'; readonly moves: readonly string[] }
  | { readonly kind: 'turn'; readonly clockwise: number }
  | { readonly kind: 'upscale' }
  | { readonly kind: 'proportion'; readonly factor: number }
  | { readonly kind: 'fill'; readonly color: string; readonly flatten: boolean }
  | { readonly kind: 'crop'; readonly box: readonly number[] }
  | {
      readonly kind: 'mark';
      readonly input: string;
      readonly x: string;
      readonly y: string;
      readonly opacity: number;
      readonly percent: readonly [number, number];
    };

export interface Plan extends Omit<Parts, 'image' | 'filters' | 'debug' | 'smart' | 'stretch'> {
  readonly flavour: 'thumbor' | 'imagor';
  stretch: boolean;
  noUpscale: boolean;
  /** What `smart` looks for, if anything. */
  readonly detector?: 'smart' | 'face';
  /** Each is left, top, right and bottom. */
  readonly focalBoxes: (readonly number[])[];
  /** Clockwise, before all else. */
  turn: number;
  readonly effects: Effect[];
  /** Our own parameters. */
  readonly query: Record<string, string | number | boolean | undefined>;
  raw: boolean;
  /** By format, and under `all`. */
  readonly qualities: Readonly<Record<string, number | undefined>>;
  readonly pngAsJpeg: boolean;
  /** 0 is no bound. */
  readonly maxSize: Size;
  readonly maxPixels: number;
  /** For `meta`. */
  readonly url?: string;
}
