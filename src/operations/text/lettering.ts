import type { Colour, Size } from '../../image/picture.js';

// What passes between the operation and the thread that draws its text.

export interface Lettering {
  readonly text: string;
  readonly families: readonly string[];
  readonly size: number;
  readonly weight: number;
  readonly italic: boolean;
  readonly align?: 'left' | 'center' | 'right';
  /** From one baseline to the next, in sizes. */
  readonly leading?: number;
  readonly color: Colour;
  readonly bg?: Colour;
  readonly padding: number;
  readonly radius: number;
  readonly outline: number;
  readonly outlineColor: Colour;
  readonly shadow: number;
  readonly shadowColor: Colour;
  /** The most room that the box may take, with its padding. */
  readonly room: Size;
  readonly wrap: boolean;
  readonly shrink: boolean;
  /** The operator's folders. */
  readonly fonts: readonly string[];
}

export interface Paragraph {
  /** It has a line feed only after a hyphen that was soft. */
  readonly text: string;
  readonly direction: 'ltr' | 'rtl';
}

/** The box of the text with its padding, and the size that it has been set in. */
export interface TextLayout extends Size {
  readonly paragraphs: readonly Paragraph[];
  readonly size: number;
  /** How far ink may reach beyond the box. */
  readonly bleed: number;
  /** False if a character is in no font, or none of the families is installed. */
  readonly complete: boolean;
}

export interface PaintRequest {
  readonly lettering: Lettering;
  readonly layout: TextLayout;
  /** Degrees clockwise, about the box's centre. */
  readonly angle: number;
  readonly canvas: Size;
  /** Where the box's centre goes on the canvas. */
  readonly centre: { readonly x: number; readonly y: number };
}
