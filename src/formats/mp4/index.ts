import { defineFormat } from '../format.js';

export const mp4 = defineFormat({ name: 'mp4', mime: 'video/mp4' });
