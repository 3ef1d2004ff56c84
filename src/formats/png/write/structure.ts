import type { Region, Size } from '../../../image/picture.js';
import {
  copyRows,
  rowAddress,
  sliceRows,
  strideFor,
  stripsOf,
  type Frame,
  type Strip,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Chunks, WriteContext } from '../../../image/format.js';
import { frameControlChunk } from '../frame-control.js';
import { RowWriter } from './rows.js';
import { chunk, MAX_NUMBER, SIGNATURE, storedBytes, words, type Storage } from '../syntax.js';
import { metadataChunks } from './metadata.js';

/** What is to be written, but for the pixels. */
export interface Outline extends Size {
  readonly storage: Storage;
  readonly context: WriteContext;
}

/** The part of a frame that differs from the one before, compressed. */
interface HeldFrame {
  readonly region: Region;
  readonly delay: number;
  readonly pieces: Uint8Array[];
}

/** What `writeFile` allocates. */
export function fileMemory({ storage, width, height, context }: Outline): number {
  const frames = context.animation ? 2 * height * strideFor(storedBytes(storage, width)) : 0;
  return frames + RowWriter.memory(storage, { width, height });
}

/** The box around all bytes that differ, widened to whole pixels. A frame cannot be empty, so it has one at least. */
function changedRegion({ kernels }: Workspace, outline: Outline, before: Strip, after: Strip): Region {
  const { storage, width, height } = outline;
  const count = storedBytes(storage, width);
  let [left, right, top, bottom] = [count, 0, height, 0];
  for (let y = 0; y < height; y++) {
    const [a, b] = [rowAddress(before, y), rowAddress(after, y)];
    const start = kernels.commonStart(a, b, count);
    if (start === count) continue;
    left = Math.min(left, start);
    right = Math.max(right, count - kernels.commonEnd(a, b, count));
    [top, bottom] = [Math.min(top, y), y + 1];
  }
  if (bottom === 0) return { x: 0, y: 0, width: 1, height: 1 };
  const bits = storage.samples * storage.bitDepth;
  const x = Math.floor((left * 8) / bits);
  return { x, y: top, width: Math.min(Math.ceil((right * 8) / bits), width) - x, height: bottom - top };
}

async function compressFrames(
  workspace: Workspace,
  outline: Outline,
  frames: AsyncIterable<Frame>,
  writer: RowWriter,
): Promise<HeldFrame[]> {
  const { storage, width, height, context } = outline;
  const count = storedBytes(storage, width);
  const stride = strideFor(count);
  let [before, after] = [0, 1].map(() => ({
    address: workspace.allocate(stride * height),
    stride,
    rows: height,
  }));
  const held: HeldFrame[] = [];
  for await (const { strips, delay } of frames) {
    let top = 0;
    for await (const strip of strips) {
      copyRows(workspace, strip, sliceRows(after, top, strip.rows), count);
      top += strip.rows;
    }
    // ffmpeg misplaces a partial frame whose samples are smaller than bytes.
    const partial = held.length > 0 && storage.bitDepth >= 8;
    const region = partial ? changedRegion(workspace, outline, before, after) : { x: 0, y: 0, width, height };
    const address = rowAddress(after, region.y) + storedBytes(storage, region.x);
    const pieces: Uint8Array[] = [];
    for await (const piece of writer.write(stripsOf({ address, stride, rows: region.height }), region)) {
      await context.job.reserve(piece.length, 'the frames of the animated PNG');
      pieces.push(piece);
    }
    held.push({ region, delay, pieces });
    [before, after] = [after, before];
  }
  return held;
}

/** A single frame makes an ordinary PNG. */
function* animationChunks(frames: readonly HeldFrame[], loop: number): Iterable<Uint8Array> {
  const animated = frames.length > 1;
  if (animated) yield chunk('acTL', words(frames.length, Math.min(loop, MAX_NUMBER)));
  let sequence = 0;
  for (const [index, { region, delay, pieces }] of frames.entries()) {
    if (animated) yield frameControlChunk(sequence++, region, delay);
    for (const piece of pieces)
      yield index === 0 ? chunk('IDAT', piece) : chunk('fdAT', words(sequence++), piece);
  }
}

/** Writes frames of stored rows. An animation is held until its end, as the number of frames comes first. */
export async function* writeFile(
  workspace: Workspace,
  outline: Outline,
  frames: AsyncIterable<Frame>,
  paletteChunks: readonly Uint8Array[] = [],
): Chunks {
  const { storage, width, height } = outline;
  const { job, options, metadata, animation } = outline.context;
  const writer = new RowWriter(workspace, job, storage, outline, options.effort);
  const held = animation && (await compressFrames(workspace, outline, frames, writer));
  yield Buffer.concat([
    Buffer.from(SIGNATURE, 'latin1'),
    chunk('IHDR', words(width, height), [storage.bitDepth, storage.colourType, 0, 0, 0]),
    ...metadataChunks(metadata),
    ...paletteChunks,
  ]);
  if (held) yield* animationChunks(held, animation.loop);
  else {
    for await (const { strips } of frames) {
      for await (const piece of writer.write(strips, outline)) yield chunk('IDAT', piece);
    }
  }
  yield chunk('IEND');
}

/** The frames with each row passed through `convert` into `buffer`. */
export async function* convertRows(
  frames: AsyncIterable<Frame> | Iterable<Frame>,
  buffer: Strip,
  convert: (from: number, to: number) => void,
): AsyncIterable<Frame> {
  async function* converted({ strips }: Frame): AsyncIterable<Strip> {
    for await (const strip of strips) {
      for (let row = 0; row < strip.rows; row++) convert(rowAddress(strip, row), rowAddress(buffer, row));
      yield sliceRows(buffer, 0, strip.rows);
    }
  }
  for await (const frame of frames) yield { ...frame, strips: converted(frame) };
}
