import type { ByteReader } from '../../../image/byte-reader.js';
import type { Job } from '../../../image/job.js';
import { findStart } from './embedded.js';
import { SUSPECTS, Walk } from './walk.js';
import { Window } from './window.js';

export interface FoundJpeg {
  /** Of its first byte in the input. */
  readonly offset: number;
  readonly length: number;
  /** As stored; null if the file is cut off before its frame header. */
  readonly width: number | null;
  readonly height: number | null;
  /** Whether its markers lead, unbroken, to its end. */
  readonly complete: boolean;
  readonly bytes: Uint8Array;
}

const START_BYTES = 3;

/** Moves the window to the next FF D8 FF. False if there is none. */
async function seekStart(window: Window): Promise<boolean> {
  while (await window.reach(START_BYTES)) {
    const at = findStart(window.bytes, 0);
    window.advance(at < 0 ? window.bytes.length - (START_BYTES - 1) : at);
    if (at >= 0) return true;
  }
  return false;
}

/** The end of a whole file, with those of its further pictures that are where it says. */
async function endWithAttachments(window: Window, walk: Walk): Promise<number> {
  let { end } = walk;
  for (const { start, length } of walk.attachments) {
    if (start < end || start + length > window.limit || !(await window.reach(start + START_BYTES))) break;
    if (findStart(window.bytes.subarray(0, start + START_BYTES), end) !== start) break;
    const attached = await new Walk(window, start).run();
    if (!attached.complete || attached.end > start + length) break;
    end = attached.end;
  }
  return end;
}

/** The end of a broken file, less the blank or erased space that followed it. */
function endOfData({ bytes }: Window, { end }: Walk): number {
  while (bytes[end - 1] === 0 || bytes[end - 1] === 0xff) end--;
  return end;
}

/** Finds the JPEGs that lie in one piece in a disk image, at any offset. It holds one at a time. */
export async function* findJpegs(reader: ByteReader, job: Job): AsyncGenerator<FoundJpeg> {
  const window = new Window(reader, job);
  while (await seekStart(window)) {
    const walk = await new Walk(window, 0).run();
    const { complete, frame } = walk;
    if (!walk.recognised) {
      // Skipping the segments that are above suspicion keeps the search linear.
      window.advance(walk.recent.length === SUSPECTS ? walk.recent[0] : 2);
      continue;
    }
    const length = complete ? await endWithAttachments(window, walk) : endOfData(window, walk);
    const bytes = new Uint8Array(window.bytes.subarray(0, length));
    yield {
      offset: window.offset,
      length,
      width: frame?.width ?? null,
      height: frame?.height ?? null,
      complete,
      bytes,
    };
    window.advance(length);
  }
}
