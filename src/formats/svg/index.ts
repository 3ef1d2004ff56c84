import { defineFormat } from '../format.js';

export const svg = defineFormat({ name: 'svg', mime: 'image/svg+xml' });
