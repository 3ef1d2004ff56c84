import { defineFormat } from '../format.js';

export const webp = defineFormat({ name: 'webp', mime: 'image/webp' });
