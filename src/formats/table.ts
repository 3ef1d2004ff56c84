import { avif } from './avif/index.js';
import { bmp } from './bmp/index.js';
import type { Format } from '../image/format.js';
import { gif } from './gif/index.js';
import { heic, heif } from './heic/index.js';
import { cur, ico } from './ico/index.js';
import { jpeg } from './jpeg/index.js';
import { jxl } from './jxl/index.js';
import { mp4 } from './mp4/index.js';
import { pam, pbm, pgm, pnm, ppm } from './netpbm/index.js';
import { pdf } from './pdf/index.js';
import { blurhash, thumbhash } from './placeholders/index.js';
import { png } from './png/index.js';
import { eps, ps } from './postscript/index.js';
import { psd } from './psd/index.js';
import { qoi } from './qoi/index.js';
import { svg } from './svg/index.js';
import { tiff } from './tiff/index.js';
import { txt } from './txt/index.js';
import { wav } from './wav/index.js';
import { webp } from './webp/index.js';

/** Every built-in format, in the order in which they are sniffed: strong signatures first, text last. */
export const FORMATS: readonly Format[] = [
  jpeg,
  png,
  webp,
  gif,
  avif,
  heic,
  heif,
  jxl,
  tiff,
  psd,
  qoi,
  bmp,
  ico,
  cur,
  pbm,
  pgm,
  ppm,
  pam,
  pnm,
  svg,
  pdf,
  ps,
  eps,
  txt,
  blurhash,
  thumbhash,
  mp4,
  wav,
];
