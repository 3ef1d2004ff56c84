import { defineFormat } from '../format.js';

export const qoi = defineFormat({ name: 'qoi', mime: 'image/qoi' });
