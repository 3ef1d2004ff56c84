import { defineFormat } from '../format.js';

export const tiff = defineFormat({ name: 'tiff', mime: 'image/tiff' });
