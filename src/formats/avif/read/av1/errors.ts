import { corrupt, type ScanlineError } from '../../../../image/errors.js';

/** `cause` completes "The AV1 data is damaged: ...". */
export const damaged = (cause: string): ScanlineError => corrupt(`The AV1 data is damaged: ${cause}.`);
