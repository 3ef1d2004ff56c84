import { latin1 } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';

const SIGNATURE = '%PDF';
/** As in Chromium, this much may come first: a mail's headers, or a server's warning. So PDF is sniffed last. */
const MAX_LEAD_BYTES = 1024;

export const pdf = defineFormat({
  name: 'pdf',
  mime: 'application/pdf',
  sniff: async (_head, reader) =>
    latin1(await reader.peek(MAX_LEAD_BYTES + SIGNATURE.length)).includes(SIGNATURE),
  open: async (reader, context) => (await import('./read/index.js')).openPdf(reader, context),
});
