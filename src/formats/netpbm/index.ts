import { defineFormat } from '../format.js';

export const pbm = defineFormat({ name: 'pbm', mime: 'image/x-portable-bitmap' });

export const pgm = defineFormat({ name: 'pgm', mime: 'image/x-portable-graymap' });

export const ppm = defineFormat({ name: 'ppm', mime: 'image/x-portable-pixmap' });

export const pam = defineFormat({ name: 'pam', mime: 'image/x-portable-arbitrarymap' });

export const pnm = defineFormat({ name: 'pnm', mime: 'image/x-portable-anymap' });
