import { defineFormat } from '../format.js';

export const gif = defineFormat({ name: 'gif', mime: 'image/gif' });
