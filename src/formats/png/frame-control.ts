import { viewOf } from '../../image/byte-reader.js';
import { corrupt } from '../../image/errors.js';
import type { Region, Size } from '../../image/picture.js';
import type { Disposal, Placement } from '../../image/canvas.js';
import type { ChunkReader } from './read/chunks.js';
import { chunk, words } from './syntax.js';

const CONTROL_BYTES = 26;
const DISPOSALS: readonly Disposal[] = ['keep', 'clear', 'restore'];
const [BLEND_SOURCE, BLEND_OVER] = [0, 1];
const MAX_DELAY_TERM = 0xffff;

/** An fcTL chunk. */
export interface FrameControl extends Placement {
  /** In milliseconds. */
  readonly delay: number;
}

export async function readFrameControl(chunks: ChunkReader, canvas: Size): Promise<FrameControl> {
  const data = chunks.left === CONTROL_BYTES ? await chunks.read() : undefined;
  if (!data || data[24] >= DISPOSALS.length || data[25] > BLEND_OVER)
    throw corrupt("The PNG is damaged: a frame's fcTL chunk is not valid.");
  const view = viewOf(data);
  const [width, height, x, y] = [4, 8, 12, 16].map((at) => view.getUint32(at));
  if (width === 0 || height === 0 || x + width > canvas.width || y + height > canvas.height)
    throw corrupt(`The PNG has a frame of ${width}x${height} at ${x},${y}, which is not inside the image.`);
  const delay = Math.round((1000 * view.getUint16(20)) / (view.getUint16(22) || 100));
  return { x, y, width, height, delay, disposal: DISPOSALS[data[24]], blend: data[25] === BLEND_OVER };
}

/** For a frame that replaces `region` and stays. */
export function frameControlChunk(
  sequence: number,
  { x, y, width, height }: Region,
  delay: number,
): Uint8Array {
  const perSecond = [1000, 100, 10].find((unit) => (delay * unit) / 1000 <= MAX_DELAY_TERM) ?? 1;
  const ticks = Math.min(Math.round((delay * perSecond) / 1000), MAX_DELAY_TERM);
  const fields = words(sequence, width, height, x, y, ticks * 0x10000 + perSecond);
  return chunk('fcTL', fields, [DISPOSALS.indexOf('keep'), BLEND_SOURCE]);
}
