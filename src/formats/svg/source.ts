import { gunzip, isGzip } from '../../compression/gzip.js';
import { ByteReader } from '../../image/byte-reader.js';
import { ScanlineError } from '../../image/errors.js';
import type { Job } from '../../image/job.js';
import { checkLimit } from '../../image/limits.js';
import { checkDrawing } from './limits.js';
import { attributesOf, decodeMarkup, findRoot, nameOf } from './markup.js';

/** How far comments, a doctype and the root's own attributes may run. */
const MAX_PROLOG_BYTES = 4 << 20;
/** How much of a gzip file is looked into for a root. */
const MAX_COMPRESSED_PROLOG_BYTES = 64 << 10;

export interface Root {
  readonly attributes: ReadonlyMap<string, string>;
  /** How many bytes were looked at to find it. */
  readonly length: number;
}

/** The root element, if it is an svg. Consumes nothing. */
async function peekRoot(reader: ByteReader): Promise<Root | undefined> {
  for (let wanted = 256; wanted <= MAX_PROLOG_BYTES; wanted *= 2) {
    const bytes = await reader.peek(wanted);
    const text = decodeMarkup(bytes);
    if (!/^\s*(<|$)/.test(text)) break;
    const root = findRoot(text);
    if (root)
      return /^([\w-]+:)?svg$/.test(nameOf(text, root))
        ? { attributes: attributesOf(text, root), length: bytes.length }
        : undefined;
    if (bytes.length < wanted) break;
  }
  return undefined;
}

/** What can be inflated of the start of a gzip file. */
async function* inflatedStart(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  try {
    yield* gunzip(new ByteReader([bytes]), { pause: () => undefined }, 'The SVG');
  } catch (error) {
    if (!(error instanceof ScanlineError)) throw error;
  }
}

/** The root of an SVG, plain or compressed. Consumes nothing. */
export async function findDrawing(reader: ByteReader): Promise<Root | undefined> {
  if (!isGzip(await reader.peek(3))) return peekRoot(reader);
  const start = await reader.peek(MAX_COMPRESSED_PROLOG_BYTES);
  const inflated = new ByteReader(inflatedStart(start));
  try {
    const root = await peekRoot(inflated);
    return root && { ...root, length: start.length };
  } finally {
    await inflated.close();
  }
}

/** The whole text, within the limits and with memory reserved for parsing it. */
export async function readDrawing(reader: ByteReader, job: Job): Promise<string> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of isGzip(await reader.peek(3))
    ? gunzip(reader, job, 'The compressed SVG')
    : reader.rest()) {
    checkLimit(job.limits, 'maxSvgBytes', (length += chunk.length), `The SVG has at least ${length} bytes`);
    chunks.push(chunk);
  }
  const text = decodeMarkup(Buffer.concat(chunks));
  await job.reserve(checkDrawing(text, job).memory, 'the parsed SVG');
  return text;
}
