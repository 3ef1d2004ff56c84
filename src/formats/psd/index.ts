import { matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';

/** Photoshop's PSD and PSB, by the merged picture that it saves beside the layers. */
export const psd = defineFormat({
  name: 'psd',
  mime: 'image/vnd.adobe.photoshop',
  sniff: (head) => matchesAt(head, '8BPS\0'),
  open: async (reader, context) => (await import('./read/index.js')).openPsd(reader, context),
});
