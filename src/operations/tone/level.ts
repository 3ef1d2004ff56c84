import { numberArgument, type Argument } from '../arguments.js';

export const LEVEL_FORMS = 'Below 1 it is a fraction of full; from 1 on, a level out of 255.';

export const levelArgument = (): Argument<number> => numberArgument(0, 255);

/** More than the rounding errors of 32-bit samples, and less than one level of 16 bits. */
export const FLOAT_NOISE = 5e-6;
