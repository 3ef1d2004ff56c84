import { latin1, matchesAt, type ByteReader } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';

const SIGNATURE = '%PDF';
/** As in Chromium, this much may come first: a mail's headers, or a server's warning. So PDF is sniffed last. */
const MAX_LEAD_BYTES = 1024;

/** A text may mention the signature too, but no object follows it there. */
const FIRST_OBJECT = /\d\s\d{1,5}\s{0,2}obj/;

async function sniff(head: Uint8Array, reader: ByteReader): Promise<boolean> {
  if (matchesAt(head, SIGNATURE)) return true;
  const start = latin1(await reader.peek(2 * MAX_LEAD_BYTES));
  const at = start.indexOf(SIGNATURE);
  return at >= 0 && at <= MAX_LEAD_BYTES && FIRST_OBJECT.test(start.slice(at));
}

export const pdf = defineFormat({
  name: 'pdf',
  mime: 'application/pdf',
  sniff,
  open: async (reader, context) => (await import('./read/index.js')).openPdf(reader, context),
});
