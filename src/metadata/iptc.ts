import { viewOf } from '../image/byte-reader.js';
import type { TextField, TextMetadata } from '../image/header.js';
import { addText, decodeText } from './comments.js';

// A dataset of IPTC's IIM is a mark, a record and a number, a length and a value. Its id here is the middle two.

const MARK = 0x1c;
const HEAD_BYTES = 5;
/** A length with this bit gives the number of bytes that the true length has. */
const EXTENDED = 0x8000;

/** Far more than any editor writes. */
const MAX_DATASETS = 10_000;

const [CHARACTER_SET, RECORD_VERSION] = [0x015a, 0x0200];
/** From here on come a preview of the picture, and records for the picture itself. */
const FIRST_PREVIEW = 0x02c8;

const CREDITS = new Map<number, TextField>([
  [0x0250, 'author'],
  [0x0274, 'copyright'],
]);
const FIELDS = new Map<number, TextField>([...CREDITS, [0x0205, 'title'], [0x0278, 'description']]);

interface Dataset {
  readonly id: number;
  readonly value: Uint8Array;
  readonly whole: Uint8Array;
}

/** As far as the block is sound. */
function datasetsOf(iptc: Uint8Array): Dataset[] {
  const view = viewOf(iptc);
  const datasets: Dataset[] = [];
  for (let at = 0; at + HEAD_BYTES <= iptc.length && iptc[at] === MARK && datasets.length < MAX_DATASETS;) {
    const stated = view.getUint16(at + 3);
    const start = at + HEAD_BYTES + (stated & EXTENDED ? stated - EXTENDED : 0);
    const end =
      start +
      (stated & EXTENDED
        ? iptc.subarray(at + HEAD_BYTES, start).reduce((sum, byte) => 256 * sum + byte, 0)
        : stated);
    if (end > iptc.length) break;
    datasets.push({
      id: view.getUint16(at + 1),
      value: iptc.subarray(start, end),
      whole: iptc.subarray(at, end),
    });
    at = end;
  }
  return datasets;
}

/** Those datasets, with the ones that say how to read them. Nothing if there are none. */
function selection(iptc: Uint8Array, wanted: (id: number) => boolean): Uint8Array | undefined {
  const frames = (id: number): boolean => id === CHARACTER_SET || id === RECORD_VERSION;
  const kept = datasetsOf(iptc).filter(({ id }) => frames(id) || wanted(id));
  return kept.every(({ id }) => frames(id)) ? undefined : Buffer.concat(kept.map(({ whole }) => whole));
}

export const iptcHasPreview = (iptc: Uint8Array): boolean =>
  datasetsOf(iptc).some(({ id }) => id >= FIRST_PREVIEW);

export const iptcWithoutPreview = (iptc: Uint8Array): Uint8Array | undefined =>
  selection(iptc, (id) => id < FIRST_PREVIEW);

/** The by-line and the copyright notice alone. */
export const iptcCredits = (iptc: Uint8Array): Uint8Array | undefined =>
  selection(iptc, (id) => CREDITS.has(id));

export function iptcText(iptc: Uint8Array): TextMetadata {
  const text: TextMetadata = {};
  for (const { id, value } of datasetsOf(iptc)) {
    const field = FIELDS.get(id);
    if (field && value.some((byte) => byte > 0x20)) addText(text, field, decodeText(value));
  }
  return text;
}
