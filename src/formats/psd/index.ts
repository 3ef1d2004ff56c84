import { defineFormat } from '../format.js';

export const psd = defineFormat({ name: 'psd', mime: 'image/vnd.adobe.photoshop' });
