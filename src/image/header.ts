import type { Orientation } from './orientation.js';

/** The ten PNG keywords, under the names of their query parameters. */
export const TEXT_FIELDS = [
  'title',
  'author',
  'description',
  'copyright',
  'created',
  'software',
  'disclaimer',
  'warning',
  'source',
  'comment',
] as const;

export type TextField = (typeof TEXT_FIELDS)[number];
export type TextMetadata = Partial<Record<TextField, string>>;

/** What a file carries beside its pixels. */
export interface Metadata {
  text: TextMetadata;
  /** An ICC profile. */
  profile?: Uint8Array;
  /** From the TIFF byte-order mark on, with no `Exif\0\0` before it. */
  exif?: Uint8Array;
  xmp?: Uint8Array;
  /** IPTC's datasets, with no Photoshop resource around them. */
  iptc?: Uint8Array;
  /** Pixels to an inch, across and down the picture as it is stored. */
  density?: { readonly x: number; readonly y: number };
  /** A PNG's text chunks under keywords that are no text field's, as they are stored. */
  pngText?: { readonly type: string; readonly data: Uint8Array }[];
  /** Of an input: the blocks that were skipped for being over the limit, with the start of a message that says so. */
  oversized?: Partial<Record<MetadataBlock, string>>;
  /** Of an input: it has more that no result can carry, such as a C2PA manifest or a gain map. */
  unread?: boolean;
}

/** The parts of `Metadata` that the limit on its size applies to, each on its own. */
export type MetadataBlock = 'text' | 'pngText' | 'exif' | 'xmp' | 'iptc';

export type Chromaticity = readonly [x: number, y: number];

/** What a file says of its colours other than by a profile, as it says it. Readers give no tag precedence. */
export interface ColourTags {
  /** The code points of H.273, from `cICP`, `nclx` or the like. */
  codePoints?: { readonly primaries: number; readonly transfer: number; readonly fullRange?: boolean };
  /** PNG's `sRGB` chunk is there. */
  srgb?: boolean;
  /** PNG's `gAMA`: the exponent that made the samples from light, such as 0.45455. */
  gamma?: number;
  chromaticities?: Readonly<Record<'white' | 'red' | 'green' | 'blue', Chromaticity>>;
  /** The brightest light in an HDR picture, in nits. */
  peakNits?: number;
}

/** What a file says about itself before its pixels. */
export interface Header {
  /** As stored, before `orientation`. */
  width: number;
  height: number;
  orientation: Orientation;
  /** With alpha, and after any palette is expanded. */
  channels: number;
  /** Of a stored sample or palette index. */
  bitDepth: number;
  alpha: boolean;
  colorSpace: 'srgb' | 'gray' | 'cmyk' | 'lab';
  /** Progressive or interlaced. */
  progressive: boolean;
  animated: boolean;
  /** Whether there is a profile, even if its bytes were skipped. */
  icc: boolean;
  metadata: Metadata;
  colourTags?: ColourTags;
  /** How many times an animation plays in all; 0 is for ever. */
  loop?: number;
  /** The delays were asked for, and not written with browsers' minimum in mind. */
  exactDelays?: boolean;
  /** The number of frames or pages, where the header tells. */
  frames?: number;
  /** Only one frame of this animation can be decoded. Known when opened for pixels. */
  oneFrameOnly?: boolean;
  /** The number of colours of an indexed image. */
  paletteSize?: number;
  /** Red, green and blue of each entry of a palette that all frames share, as far as the header tells. */
  palette?: Uint8Array;
  /** The stored value of white, in formats that choose their own. */
  maxval?: number;
  /** In a format that may be either: all of the picture is stored without loss. Known when opened for pixels. */
  lossless?: boolean;
  /** Drawn, not sampled, so it may be enlarged freely. */
  vector?: boolean;
  /** A drawing's size before it was rounded to `width` and `height`. */
  exactSize?: { readonly width: number; readonly height: number };
}

/** A header for a plain, still 8-bit RGB image, changed by `facts`. */
export function createHeader(facts: Pick<Header, 'width' | 'height'> & Partial<Header>): Header {
  const channels = facts.channels ?? 3;
  return {
    orientation: 1,
    channels,
    bitDepth: 8,
    alpha: channels % 2 === 0 && facts.colorSpace !== 'cmyk',
    colorSpace: channels < 3 ? 'gray' : 'srgb',
    progressive: false,
    animated: false,
    icc: false,
    metadata: { text: {} },
    ...facts,
  };
}
