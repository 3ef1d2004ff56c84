import { defineFormat } from '../format.js';
import { mp4Encoder } from './encode.js';

export const mp4 = defineFormat({ name: 'mp4', mime: 'video/mp4', encoder: mp4Encoder });
