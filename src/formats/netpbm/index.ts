import { defineFormat, type Format } from '../../image/format.js';
import { magicDigit } from './read/structure.js';
import { openNetpbm } from './read/index.js';
import { netpbmEncoder, type Kind } from './write.js';

function netpbm(name: Kind, mime: string, digits: readonly number[]): Format {
  return defineFormat({
    name,
    mime,
    sniff: (head) => digits.includes(magicDigit(head)),
    open: openNetpbm,
    encoder: netpbmEncoder(name),
  });
}

export const pbm = netpbm('pbm', 'image/x-portable-bitmap', [1, 4]);
export const pgm = netpbm('pgm', 'image/x-portable-graymap', [2, 5]);
export const ppm = netpbm('ppm', 'image/x-portable-pixmap', [3, 6]);
export const pam = netpbm('pam', 'image/x-portable-arbitrarymap', [7]);

/** Whichever of the four is the smallest that holds the picture. */
export const pnm = defineFormat({
  name: 'pnm',
  mime: 'image/x-portable-anymap',
  encoder: netpbmEncoder('pnm'),
});
