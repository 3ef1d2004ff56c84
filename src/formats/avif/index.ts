import { defineFormat } from '../format.js';

export const avif = defineFormat({ name: 'avif', mime: 'image/avif' });
