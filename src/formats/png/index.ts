import { defineFormat } from '../format.js';

export const png = defineFormat({ name: 'png', mime: 'image/png' });
