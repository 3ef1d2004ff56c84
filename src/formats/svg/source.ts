import { gunzip, isGzip } from '../../compression/gzip.js';
import { ByteReader } from '../../image/byte-reader.js';
import { ScanlineError } from '../../image/errors.js';
import type { Job } from '../../image/job.js';
import { checkLimit } from '../../image/limits.js';
import { discard } from '../../library-codecs/discard.js';
import { attributesOf, decodeMarkup, findRoot, nameOf } from './markup.js';

/** How far comments, a doctype and the root's own attributes may run. */
const MAX_PROLOG_BYTES = 4 << 20;
/** How much of a gzip file is looked into for a root. */
const MAX_COMPRESSED_PROLOG_BYTES = 64 << 10;

/** All that a header needs of the root. */
const SIZE_ATTRIBUTES = ['width', 'height', 'viewBox', 'style'];

/** For the copies of the text, and for the trees that are made of it. */
const BYTES_PER_CHARACTER = 24;
const BYTES_PER_ELEMENT = 2048;

const [LESS_THAN, SLASH, GREATER_THAN] = [0x3c, 0x2f, 0x3e];

export interface Drawing {
  /** As it came, perhaps compressed. */
  readonly file: Uint8Array;
  /** Decompressed. */
  readonly length: number;
  /** What parsing it is likely to take. */
  readonly memory: number;
}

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
        ? // A copy, as a part of a string keeps all of it alive.
          { attributes: structuredClone(attributesOf(text, root, SIZE_ATTRIBUTES)), length: bytes.length }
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

const contentOf = (file: Uint8Array, job: Pick<Job, 'pause'>): AsyncIterable<Uint8Array> | Uint8Array[] =>
  isGzip(file) ? gunzip(new ByteReader([file]), job, 'The compressed SVG') : [file];

/** Each element has two of `<` and `/>`. */
function tagMarksIn(bytes: Uint8Array): number {
  let marks = 0;
  for (let at = 0; at < bytes.length; at++)
    if (bytes[at] === LESS_THAN || (bytes[at] === GREATER_THAN && bytes[at - 1] === SLASH)) marks++;
  return marks;
}

/** The whole file, within the limit on its length. A compressed one is measured, and stays compressed. */
export async function readDrawing(reader: ByteReader, job: Job): Promise<Drawing> {
  const checkLength = (length: number): void =>
    checkLimit(job.limits, 'maxSvgBytes', length, `The SVG has at least ${length} bytes`);
  const compressed = isGzip(await reader.peek(3));
  const chunks: Uint8Array[] = [];
  let stored = 0;
  for await (const chunk of reader.rest()) {
    stored += chunk.length;
    // Compression can add a little to a file.
    checkLength(compressed ? Math.floor(stored / 2) : stored);
    await job.reserve(2 * chunk.length, 'the whole file');
    chunks.push(chunk);
  }
  // With a buffer of its own, since a view would take all of a shared one to the other thread.
  const file = new Uint8Array(stored);
  let at = 0;
  for (const chunk of chunks) file.set(chunk, (at += chunk.length) - chunk.length);
  let [length, marks] = [0, 0];
  for await (const chunk of contentOf(file, job)) {
    checkLength((length += chunk.length));
    marks += tagMarksIn(chunk);
    if (compressed) discard(chunk);
  }
  return { file, length, memory: BYTES_PER_CHARACTER * length + (BYTES_PER_ELEMENT / 2) * marks };
}
