import type { Format } from '../../format.js';

export const jpegWriting: Pick<Format, 'encoder'> = {};
