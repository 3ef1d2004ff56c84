import { corrupt, unsupported, type ScanlineError } from '../../../../image/errors.js';

export const damaged = (cause: string): ScanlineError => corrupt(`The HEIC image is damaged: ${cause}.`);

export const unreadable = (feature: string): ScanlineError =>
  unsupported(`The HEIC image has ${feature}, which cannot be read.`);

export const missingSlices = (): ScanlineError => damaged('a slice is missing or out of order');
