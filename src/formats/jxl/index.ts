import { defineFormat } from '../format.js';

export const jxl = defineFormat({ name: 'jxl', mime: 'image/jxl' });
