import { latin1 } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';

export const pdf = defineFormat({
  name: 'pdf',
  mime: 'application/pdf',
  // Some programs put a byte-order mark or a blank line first.
  sniff: (head) => /^(\xef\xbb\xbf)?\s*%PDF-/.test(latin1(head)),
  open: async (reader, context) => (await import('./read/index.js')).openPdf(reader, context),
});
