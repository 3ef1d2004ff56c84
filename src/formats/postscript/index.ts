import { defineFormat } from '../../image/format.js';
import { postscriptEncoder } from './write.js';

export const ps = defineFormat({
  name: 'ps',
  mime: 'application/postscript',
  encoder: postscriptEncoder(false),
});

export const eps = defineFormat({
  name: 'eps',
  mime: 'application/postscript',
  encoder: postscriptEncoder(true),
});
