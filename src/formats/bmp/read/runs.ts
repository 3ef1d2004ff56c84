import type { ByteReader } from '../../../image/byte-reader.js';
import { rowAddress, type Strip } from '../../../image/strip.js';

// What the second byte means after a first of 0. Any other value is a number of pixels that are spelled out.
const [END_OF_ROW, END_OF_IMAGE, MOVE] = [0, 1, 2];

/** The bytes in the command at `at`, as far as its first two tell. */
function commandBytes(data: Uint8Array, at: number, bits: number): number {
  if (data[at] > 0) return bits === 24 ? 4 : 2;
  const code = data[at + 1];
  if (code === MOVE) return 4;
  return code > MOVE ? 2 + 2 * Math.ceil((code * bits) / 16) : 2;
}

/** Gives `count` pixels from the bytes at `at`, which are one value to repeat or else `spelled` out. */
function draw(
  data: Uint8Array,
  at: number,
  spelled: boolean,
  bits: number,
  count: number,
  bytes: Uint8Array,
  to: number,
): void {
  if (bits === 4) {
    for (let x = 0; x < count; x++)
      bytes[to + x] = (data[spelled ? at + (x >> 1) : at] >> (x % 2 ? 0 : 4)) & 15;
    return;
  }
  const step = bits / 8;
  for (let done = 0; done < count * step; done++)
    bytes[to + done] = data[at + (spelled ? done : done % step)];
}

/**
 * Decodes run-length data of 4, 8 or 24 bits into zeroed rows, with a byte for each index. Pixels that
 * it skips stay 0, and those past the end of a row are dropped.
 */
export async function readRuns(
  reader: ByteReader,
  bits: number,
  width: number,
  bytes: Uint8Array,
  rows: Strip,
): Promise<void> {
  const step = Math.ceil(bits / 8);
  let [x, y] = [0, 0];
  const complete = (): boolean => y >= rows.rows || (y === rows.rows - 1 && x >= width);
  for (let needed = 2; !complete();) {
    if (!(await reader.fill(needed))) throw reader.truncated();
    const data = reader.buffered;
    let at = 0;
    for (; !complete(); at += needed) {
      needed = at + 2 > data.length ? 2 : commandBytes(data, at, bits);
      if (at + needed > data.length) break;
      const spelled = data[at] === 0;
      const count = data[spelled ? at + 1 : at];
      if (!spelled || count > MOVE) {
        const to = rowAddress(rows, y) + x * step;
        draw(data, spelled ? at + 2 : at + 1, spelled, bits, Math.min(count, width - x), bytes, to);
        x += count;
      } else if (count === END_OF_ROW) [x, y] = [0, y + 1];
      else if (count === END_OF_IMAGE) y = rows.rows;
      else [x, y] = [x + data[at + 2], y + data[at + 3]];
    }
    reader.consume(at);
  }
}
