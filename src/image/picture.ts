export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Region extends Size {
  readonly x: number;
  readonly y: number;
}

/** Grey, grey and alpha, RGB, RGBA. Alpha is straight and comes last. */
export type Channels = 1 | 2 | 3 | 4;

/** What three colour channels mean when they are not sRGB. */
export interface WorkingSpace {
  readonly name: 'yuv' | 'xyz' | 'lab';
  readonly illuminant: 'd65' | 'd50';
  /** Whether the channels are scaled to 0..1. */
  readonly normalized: boolean;
}

/** An image as operations see it while they plan: no pixels and no layout yet. */
export interface Picture extends Size {
  readonly channels: Channels;
  /** The precision worth writing. 1 promises that every sample is 0 or full. */
  readonly depth: 1 | 8 | 16;
  /** Absent for sRGB and grey. `cmyk` (0 is no ink) comes from decoders only; operations never see it. */
  readonly space?: WorkingSpace | 'cmyk';
}

/** Interleaved samples: `bytes` are 0..255; `float` are 32-bit, nominally 0..1, and never clamped. */
export type Layout = 'bytes' | 'float';

/** A picture as it lies in memory. */
export interface Shape extends Picture {
  readonly layout: Layout;
}

/** Red, green, blue and straight alpha, each 0..1. */
export type Colour = readonly [number, number, number, number];

export const WHITE: Colour = [1, 1, 1, 1];
export const TRANSPARENT: Colour = [0, 0, 0, 0];

/** The share of red, green and blue in grey. */
export const GREY_WEIGHTS = [0.2126, 0.7152, 0.0722] as const;

export const hasAlpha = (picture: Picture): boolean => picture.channels % 2 === 0 && picture.space !== 'cmyk';
export const isGrey = (picture: Picture): boolean => picture.channels < 3;
export const colourChannels = (picture: Picture): number => picture.channels - Number(hasAlpha(picture));
export const channelsFor = (colour: boolean, alpha: boolean): Channels =>
  ((colour ? 3 : 1) + Number(alpha)) as Channels;

export const sampleBytes = (shape: Shape): number => (shape.layout === 'float' ? 4 : 1);
export const pixelBytes = (shape: Shape): number => shape.channels * sampleBytes(shape);
export const rowBytes = (shape: Shape): number => shape.width * pixelBytes(shape);

export const wholeOf = ({ width, height }: Size): Region => ({ x: 0, y: 0, width, height });
export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

export const scaleRegion = ({ x, y, width, height }: Region, factor: number): Region => ({
  x: x * factor,
  y: y * factor,
  width: width * factor,
  height: height * factor,
});

/** The overlap of two regions, if they have one. */
export function intersect(a: Region, b: Region): Region | undefined {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}
