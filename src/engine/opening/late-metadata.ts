import { ByteQueue } from '../../image/byte-queue.js';
import type { Chunks } from '../../image/format.js';
import type { Header } from '../../image/header.js';
import type { JobSession } from '../session.js';
import type { InputImage } from './input-image.js';

/** Adds the metadata that follows the pixels to the header, since most formats must write it before theirs. */
export async function readLateMetadata(image: InputImage, session: JobSession): Promise<void> {
  if (!image.scanMetadata) return;
  const queue = new ByteQueue(session);
  session.onClose(() => queue.close());
  await image.scanMetadata(queue);
}

/** A decoder may come upon more metadata among the pixels, when it is too late to write it. */
export async function* warningOfUnread(body: Chunks, { metadata }: Header, session: JobSession): Chunks {
  yield* body;
  if (metadata.unread) session.warn('metadata-dropped');
}
