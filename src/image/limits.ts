import { ScanlineError } from './errors.js';

export interface Limits {
  /** Input bytes, all parts together. */
  readonly maxBytes: number;
  /** Input pixels, all frames and parts together. */
  readonly maxPixels: number;
  /** Pixels of the result, all frames together, and of any stage on the way to it. */
  readonly maxOutputPixels: number;
  readonly maxFrames: number;
  readonly maxOperations: number;
  readonly maxJobMemory: number;
  /** One profile, one EXIF or XMP block, or all text, after decompression. */
  readonly maxMetadataBytes: number;
  readonly maxJpegScans: number;
  readonly maxSvgBytes: number;
  readonly maxSvgDepth: number;
}

/** Enough for 30 seconds of 1280x720 at 10 frames a second, with a fifth to spare. */
const DEFAULT_PIXELS = 320 * 2 ** 20;

export const DEFAULT_LIMITS: Limits = {
  maxBytes: 2 ** 30,
  maxPixels: DEFAULT_PIXELS,
  maxOutputPixels: DEFAULT_PIXELS,
  maxFrames: 1000,
  maxOperations: 32,
  maxJobMemory: 2 ** 30,
  maxMetadataBytes: 16 * 2 ** 20,
  maxJpegScans: 256,
  maxSvgBytes: 16 * 2 ** 20,
  maxSvgDepth: 128,
};

/** `maxJobMemory` is set by `SCANLINE_MAX_JOB_MEMORY`. */
export function settingName(key: string): string {
  return `SCANLINE_${key.replaceAll(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** `finding` starts the message: "The image has 12 frames". */
export const overLimit = (limits: Limits, key: keyof Limits, finding: string): ScanlineError =>
  new ScanlineError('too_large', `${finding}; the limit is ${limits[key]} (${settingName(key)}).`);

/** Refuses an `amount` over a limit. */
export function checkLimit(limits: Limits, key: keyof Limits, amount: number, finding: string): void {
  if (amount <= limits[key]) return;
  throw overLimit(limits, key, finding);
}
