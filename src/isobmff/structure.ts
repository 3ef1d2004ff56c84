// Walks a HEIF file's top-level boxes as far as the one that describes its picture.
import type { ByteReader } from '../image/byte-reader.js';
import { unsupported } from '../image/errors.js';
import type { Limits } from '../image/limits.js';
import { readBoxBody, readBoxHead } from './boxes.js';
import type { HeifCoding } from './coded.js';
import { hasPicture, parseMeta, type Meta } from './items.js';
import { parseMovie, type Sequence } from './tracks.js';

export interface Structure {
  /** The sequence's, if there is one. */
  readonly meta: Meta;
  /** The file's own items. */
  readonly still?: Meta;
  readonly sequence?: Sequence;
}

const structureOf = (sequence: Sequence, still?: Meta): Structure => ({
  meta: sequence.meta,
  still,
  sequence,
});

/**
 * `moving` says that the file's brands announce a sequence. It is preferred to the still picture beside it if the coding
 * has inter frames. `onStill` hears of a still picture that is met on the way to it.
 */
export async function readStructure(
  reader: ByteReader,
  coding: HeifCoding,
  moving: boolean,
  limits: Limits,
  onStill: (still: Meta) => void,
): Promise<Structure> {
  let still: Meta | undefined;
  let movie: Uint8Array | undefined;
  do {
    const head = await readBoxHead(reader);
    if (head.type === 'meta') {
      const body = await readBoxBody(reader, head, limits);
      if (moving && !hasPicture(body)) continue;
      still = parseMeta(body);
      if (!moving || !coding.inter || movie) break;
      onStill(still);
    } else if (head.type === 'moov' && !movie) {
      movie = await readBoxBody(reader, head, limits);
      const sequence = moving && coding.inter && parseMovie(movie, coding.itemTypes);
      if (sequence) return structureOf(sequence, still);
      if (still) break;
    } else if (head.length === Infinity && (still || movie)) break;
    else await reader.skip(head.length);
  } while (!(still || movie) || !(await reader.atEnd()));
  if (still) return { meta: still, still };
  const sequence = movie && parseMovie(movie, coding.itemTypes);
  if (sequence) return structureOf(sequence);
  throw unsupported(`The input is an image sequence with no still image and no ${coding.label} frames.`);
}
