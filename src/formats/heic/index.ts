import { defineFormat } from '../format.js';

export const heic = defineFormat({ name: 'heic', mime: 'image/heic' });

export const heif = defineFormat({ name: 'heif', mime: 'image/heif' });
