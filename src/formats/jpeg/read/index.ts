import type { Format } from '../../format.js';

export const jpegReading: Pick<Format, 'sniff' | 'open'> = {};
