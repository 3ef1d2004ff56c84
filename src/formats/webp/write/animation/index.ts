import type { WriteContext } from '../../../../image/format.js';
import type { Region, Shape } from '../../../../image/picture.js';
import type { Frame } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import { Flag, FrameFlag, packChunks, write24, type Chunk } from '../../riff.js';
import { codedAnimation, type CodedImage } from '../container.js';
import { FrameCoder, type CodedFrame } from './frame-coder.js';
import { Screen } from './screen.js';

const MAX_DELAY = 2 ** 24 - 1;
const MAX_LOOP = 0xffff;
/** Browsers stretch a delay up to this to 100 ms, so adding it to another would change the timing. */
const STRETCHED_DELAY = 10;
/** A colour may be off by one more level for each so many points that the quality is under 100. */
const QUALITY_FOR_LEVEL = 10;
const MAX_TOLERANCE = 6;
/** A frame is held as it was coded, in its chunk, and twice more while the file is put together. */
const COPIES = 4;

/** A frame that changes nothing, and cannot be merged, still needs pixels to carry its delay. */
const ONE_PIXEL: Region = { x: 0, y: 0, width: 1, height: 1 };

interface TimedFrame extends CodedFrame {
  delay: number;
}

const canMerge = (a: number, b: number): boolean => Math.min(a, b) > STRETCHED_DELAY && a + b <= MAX_DELAY;

function frameChunk({ area, chunks, blend, delay }: TimedFrame): Chunk {
  const fields = [
    area.x / 2,
    area.y / 2,
    area.width - 1,
    area.height - 1,
    Math.min(Math.round(delay), MAX_DELAY),
  ];
  const header = Uint8Array.of(...fields.flatMap(write24), blend ? 0 : FrameFlag.replace);
  return { type: 'ANMF', data: Buffer.concat([header, packChunks(chunks)]) };
}

/**
 * The chunks that hold RGBA frames, and their flags for `VP8X`. Each frame is the rectangle that changed, and equal
 * frames are merged. If only one is left, the chunks are those of a still picture.
 */
export async function encodeAnimation(
  frames: AsyncIterable<Frame>,
  shape: Shape,
  workspace: Workspace,
  context: WriteContext,
): Promise<CodedImage> {
  const { job, animation } = context;
  const { lossless, quality = 80, effort = 4 } = context.options;
  const tolerance = Math.min(Math.floor((100 - quality) / QUALITY_FOR_LEVEL), MAX_TOLERANCE);
  const screen = new Screen(workspace, job, shape, lossless ? undefined : tolerance);
  const coder = new FrameCoder(workspace, context, shape, { quality, effort, moving: true });
  const coded: TimedFrame[] = [];
  for await (const { strips, delay } of frames) {
    const area = await screen.take(strips);
    const last = coded.at(-1);
    if (!area && last && canMerge(last.delay, delay)) {
      last.delay += delay;
      continue;
    }
    const frame = await coder.code(screen, area ?? ONE_PIXEL);
    screen.show();
    await job.reserve(
      COPIES * frame.chunks.reduce((sum, { data }) => sum + data.length, 0),
      'the frames of a WebP',
    );
    coded.push({ ...frame, delay });
  }
  const alpha = coded.some((frame) => frame.alpha) ? Flag.alpha : 0;
  if (coded.length === 1) return { chunks: [...coded[0].chunks], flags: alpha };
  return codedAnimation(coded.map(frameChunk), Math.min(animation?.loop ?? 0, MAX_LOOP), alpha);
}
