import { defineFormat } from '../format.js';

export const blurhash = defineFormat({ name: 'blurhash', mime: 'text/plain' });

export const thumbhash = defineFormat({ name: 'thumbhash', mime: 'text/plain' });
