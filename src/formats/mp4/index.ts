import { defineFormat } from '../../image/format.js';
import { mp4Encoder } from './write/index.js';

export const mp4 = defineFormat({ name: 'mp4', mime: 'video/mp4', encoder: mp4Encoder });
