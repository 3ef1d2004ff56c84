import type { Chunks } from '../../image/format.js';
import type { Header, Metadata } from '../../image/header.js';
import { isLoss } from '../../image/job.js';
import type { WritableFormat } from '../catalog.js';
import { MAX_ORIGINAL_BYTES, type OriginalFile } from '../opening/original-file.js';
import type { JobSession } from '../session.js';
import { chunksOf, type Written } from './encode.js';

/** No result of a file within the bound comes near this, but memory must not depend on that. */
const MAX_HELD_BYTES = 4 * MAX_ORIGINAL_BYTES;

/** The original as its chunks, as one piece, and in its new container. */
const COPIES = 3;

/**
 * The result, or the original's coded data in a new container if that is no larger. The result is made
 * first in any case: that is what shows that the original decodes cleanly.
 */
export async function smallerOf(
  written: Written,
  original: {
    readonly file: OriginalFile;
    readonly format: WritableFormat;
    readonly header: Header;
    metadata(): Metadata;
  },
  session: JobSession,
): Promise<Written> {
  const { file, format } = original;
  const rest = written.body[Symbol.asyncIterator]();
  const held: Uint8Array[] = [];
  let [length, charged] = [0, 0];
  async function charge(): Promise<void> {
    const needed = length + COPIES * file.length;
    if (needed > charged) await session.reserve(needed - charged, 'comparing the result with the original');
    charged = Math.max(charged, needed);
  }
  async function* streamed(): Chunks {
    file.drop();
    yield* held.splice(0);
    yield* { [Symbol.asyncIterator]: () => rest };
  }

  try {
    for (let next = await rest.next(); !next.done; next = await rest.next()) {
      held.push(next.value);
      length += next.value.length;
      const isTooMuch =
        !session.hasRoomFor(2 * (length + COPIES * file.length) - charged) || length > MAX_HELD_BYTES;
      if (!file.isKept || isTooMuch) return { ...written, body: streamed() };
      await charge();
    }
  } catch (error) {
    await rest.return?.();
    throw error;
  }
  const bytes = [...session.warnings].some(isLoss) ? undefined : await file.whole();
  const repacked = bytes && (await format.repack?.(bytes, original.metadata(), session, original.header));
  return repacked && repacked.length <= length
    ? { format, body: chunksOf([repacked]) }
    : { ...written, body: chunksOf(held) };
}
