export const COMPASS = ['ce', 'no', 'so', 'ea', 'we', 'noea', 'nowe', 'soea', 'sowe'] as const;

export interface Gravity {
  type: (typeof COMPASS)[number] | 'sm' | 'fp' | 'face' | 're';
  x: number;
  y: number;
}

export interface Extension {
  on: boolean;
  gravity: Gravity;
}

/** imgproxy's processing options, with the settings that bear on them. 0 is unset, as it is there. */
export interface Plan {
  type: 'fit' | 'fill' | 'fill-down' | 'force' | 'auto';
  width: number;
  height: number;
  minWidth: number;
  minHeight: number;
  zoom: [x: number, y: number];
  dpr: number;
  enlarge: boolean;
  filter?: string;
  gravity: Gravity;
  extend: Extension;
  extendRatio: Extension;
  crop?: { width: number; height: number; gravity?: Gravity };
  trim?: { threshold: number; color?: string; equal: [x: boolean, y: boolean] };
  /** Clockwise from the top. */
  padding: number[];
  autoRotate: boolean;
  rotate: number;
  flip: [x: boolean, y: boolean];
  /** Six hex digits. */
  background?: string;
  backgroundAlpha: number;
  /** Our operations, by the place that imgproxy gives each among its filters. */
  filters: Partial<Record<(typeof FILTER_ORDER)[number], string[]>>;
  watermark?: { opacity: number; gravity: Gravity; scale: number };
  /** Whether there is a second image `mark`. */
  hasMark: boolean;
  markOpacity: number;
  markText?: string;
  stripMetadata: boolean;
  keepCopyright: boolean;
  preserveHdr: boolean;
  quality: number;
  formatQuality: Record<string, number>;
  defaultQuality: number;
  maxBytes: number;
  format?: string;
  preferredFormats: string[];
  autoFormats: string[];
  enforcedFormats: string[];
  skipFormats: string[];
  /** Those of `skipFormats` that the operator named. */
  alwaysSkipped: string[];
  raw: boolean;
  rasterizeSvg: boolean;
  page: number;
  /** Our own parameters, by format and under `all`. */
  encoder: Record<string, Record<string, string | number | boolean | undefined>>;
  maxMegapixels: number;
  maxFrames: number;
  maxFrameMegapixels: number;
  maxResultSide: number;
}

export const FILTER_ORDER = [
  'faces',
  'blur',
  'sharpen',
  'pixelate',
  'brightness',
  'contrast',
  'saturation',
  'monochrome',
  'colorize',
] as const;

/** What a URL says besides its plan. */
export interface Draft extends Plan {
  buster?: string;
  expires?: number;
  fileName?: string;
  attachment: boolean;
  markUrl?: string;
}

export const centre = (): Gravity => ({ type: 'ce', x: 0, y: 0 });
