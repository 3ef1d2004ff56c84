import { onFirstUse } from '../../image/first-use.js';
import { defineFormat } from '../../image/format.js';
import { jpegReading } from './read/index.js';
import { jpegWriting } from './write/index.js';

const loadRepack = onFirstUse(() => import('./repack.js'));

export const jpeg = defineFormat({
  name: 'jpeg',
  aliases: ['jpg'],
  mime: 'image/jpeg',
  extension: 'jpg',
  ...jpegReading,
  ...jpegWriting,
  repack: async (...args) => (await loadRepack()).repackJpeg(...args),
});
