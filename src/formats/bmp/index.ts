import { defineFormat } from '../format.js';

export const bmp = defineFormat({ name: 'bmp', mime: 'image/bmp' });
