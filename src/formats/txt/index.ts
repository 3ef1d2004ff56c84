import { defineFormat } from '../format.js';

export const txt = defineFormat({ name: 'txt', mime: 'text/plain' });
