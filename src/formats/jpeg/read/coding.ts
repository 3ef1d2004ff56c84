import { viewOf } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import { STANDARD_HUFFMAN, type HuffmanSpec } from '../tables.js';
import { isProgressive, type FrameHeader } from './frame.js';

const MAX_BLOCKS_IN_MCU = 10;
const MAX_LOW_BIT = 13;

/** The bounds 0 and 1 for DC, and the index 5 for AC. */
const DEFAULT_CONDITIONING = { dc: 0x10, ac: 5 };

/** What arithmetic coding has in place of a Huffman table. Blocks that share one share their statistics. */
export interface Conditioning {
  readonly value: number;
}

/** The tables in force. Segments between scans may replace them. */
export interface Coding {
  /** In zigzag order. */
  readonly quant: (Uint16Array | undefined)[];
  readonly dc: (HuffmanSpec | undefined)[];
  readonly ac: (HuffmanSpec | undefined)[];
  readonly conditioning: Record<'dc' | 'ac', (Conditioning | undefined)[]>;
  /** MCUs between restart markers; 0 for none. */
  interval: number;
}

export interface Scan {
  readonly components: readonly {
    readonly index: number;
    readonly dcTable: number;
    readonly acTable: number;
  }[];
  /** The band of zigzag indices, ends included. */
  readonly start: number;
  readonly end: number;
  /** Whether it adds one bit to values that an earlier scan gave. */
  readonly refines: boolean;
  readonly lowBit: number;
}

export function defaultCoding(): Coding {
  return {
    quant: [],
    dc: [...STANDARD_HUFFMAN.dc],
    ac: [...STANDARD_HUFFMAN.ac],
    conditioning: { dc: [], ac: [] },
    interval: 0,
  };
}

export function parseQuantTables(body: Uint8Array, coding: Coding): void {
  for (let at = 0; at < body.length;) {
    const size = body[at] >> 4 ? 2 : 1;
    const values = body.subarray(at + 1, at + 1 + 64 * size);
    if (values.length < 64 * size) throw corrupt('A quantisation table of the JPEG is too short.');
    coding.quant[body[at] & 15] =
      size === 1
        ? new Uint16Array(values)
        : new Uint16Array(64).map((_, index) => viewOf(values).getUint16(2 * index));
    at += 1 + values.length;
  }
}

export function parseHuffmanTables(body: Uint8Array, coding: Coding): void {
  for (let at = 0; at + 17 <= body.length;) {
    const counts = body.slice(at + 1, at + 17);
    const total = counts.reduce((sum, count) => sum + count, 0);
    const symbols = body.slice(at + 17, at + 17 + total);
    if (total > 256 || symbols.length < total)
      throw corrupt('A Huffman table of the JPEG has the wrong length.');
    (body[at] >> 4 ? coding.ac : coding.dc)[body[at] & 15] = { counts, symbols };
    at += 17 + total;
  }
}

export function parseConditioning(body: Uint8Array, { conditioning }: Coding): void {
  for (let at = 0; at + 2 <= body.length; at += 2)
    conditioning[body[at] >> 4 ? 'ac' : 'dc'][body[at] & 15] = { value: body[at + 1] };
}

export function conditioningTable({ conditioning }: Coding, kind: 'dc' | 'ac', id: number): Conditioning {
  return (conditioning[kind][id] ??= { value: DEFAULT_CONDITIONING[kind] });
}

/** A table is checked only once a scan uses it, since files carry unused ones that are not sound. */
export function huffmanTable(coding: Coding, kind: 'dc' | 'ac', id: number): HuffmanSpec {
  const spec = coding[kind][id];
  if (!spec)
    throw corrupt(`The JPEG uses ${kind.toUpperCase()} Huffman table ${id}, which it does not define.`);
  const codeSpace = spec.counts.reduce((sum, count, index) => sum + count / (2 << index), 0);
  if (codeSpace > 1 || (kind === 'dc' && spec.symbols.some((symbol) => symbol > 15))) {
    throw corrupt(`The JPEG's ${kind.toUpperCase()} Huffman table ${id} is damaged.`);
  }
  return spec;
}

export function parseScan(body: Uint8Array, frame: FrameHeader): Scan {
  const count = body[0];
  if (!(count >= 1 && count <= 4 && body.length >= 4 + 2 * count))
    throw corrupt('A scan header of the JPEG is damaged.');
  const components: Scan['components'][number][] = [];
  for (let at = 1; at <= 2 * count; at += 2) {
    // Some writers give several components the same id.
    const index = frame.components.findIndex(
      ({ id }, place) => id === body[at] && components.every((taken) => taken.index !== place),
    );
    if (index < 0) throw corrupt(`A scan of the JPEG names component ${body[at]}, which the frame lacks.`);
    components.push({ index, dcTable: body[at + 1] >> 4, acTable: body[at + 1] & 15 });
  }
  const blocks = components.reduce(
    (sum, { index }) => sum + frame.components[index].h * frame.components[index].v,
    0,
  );
  if (count > 1 && blocks > MAX_BLOCKS_IN_MCU)
    throw corrupt(`A scan of the JPEG has ${blocks} blocks in an MCU; the most is ${MAX_BLOCKS_IN_MCU}.`);
  // A sequential scan has no choice of band, and some phones write a wrong one.
  if (!isProgressive(frame)) return { components, start: 0, end: 63, refines: false, lowBit: 0 };
  const [start, end, bits] = body.subarray(1 + 2 * count);
  const sound = start === 0 ? end === 0 : start <= end && end < 64 && count === 1;
  if (!sound || (bits & 15) > MAX_LOW_BIT)
    throw corrupt(`A progressive scan of the JPEG has the impossible band ${start} to ${end}.`);
  return { components, start, end, refines: bits >> 4 > 0, lowBit: bits & 15 };
}
