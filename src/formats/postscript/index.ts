import { defineFormat } from '../format.js';

export const ps = defineFormat({ name: 'ps', mime: 'application/postscript' });

export const eps = defineFormat({ name: 'eps', mime: 'application/postscript' });
