import { viewOf } from '../../image/byte-reader.js';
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
  readonly sequence: number;
  /** In milliseconds. */
  readonly delay: number;
}

/** Nothing if it is not valid, or places a frame outside the canvas. */
export function parseFrameControl(data: Uint8Array, canvas: Size): FrameControl | undefined {
  if (data.length !== CONTROL_BYTES || data[24] >= DISPOSALS.length || data[25] > BLEND_OVER)
    return undefined;
  const view = viewOf(data);
  const [sequence, width, height, x, y] = [0, 4, 8, 12, 16].map((at) => view.getUint32(at));
  if (width === 0 || height === 0 || x + width > canvas.width || y + height > canvas.height) return undefined;
  const delay = Math.round((1000 * view.getUint16(20)) / (view.getUint16(22) || 100));
  return {
    sequence,
    x,
    y,
    width,
    height,
    delay,
    disposal: DISPOSALS[data[24]],
    blend: data[25] === BLEND_OVER,
  };
}

/** Passes the current chunk. */
export async function readFrameControl(chunks: ChunkReader, canvas: Size): Promise<FrameControl | undefined> {
  const data = await (chunks.left === CONTROL_BYTES ? chunks.read() : chunks.skip());
  return data ? parseFrameControl(data, canvas) : undefined;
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
