import { createReadStream } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cannotApply, ScanlineError } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import type { Shape } from '../../../image/picture.js';
import { collectRaster, rasterBytes } from '../../../image/raster.js';
import type { Frame } from '../../../image/strip.js';
import { makeTemporaryFolder, removeFolder } from '../../../image/temporary.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Chunks, Encoder, WriteContext } from '../../../image/format.js';
import { FILES, runFfmpeg } from './ffmpeg.js';
import { soundOfTones, type Sound } from './sound.js';
import { readWav } from './wav.js';

/** H.264's highest level allows 139,264 macroblocks. */
const MAX_PIXELS = 139_264 * 256;
const MAX_SIDE = 16_384;
const MAX_SOUND_SECONDS = 3600;
const DEFAULT_QUALITY = 80;
const STILL_MS = 1000;

/** The video is seldom larger than this share of its raw frames. */
const USUAL_SHARE_OF_FRAMES = 0.1;

/** What ffmpeg takes for itself, and for each pixel of a frame. */
const FFMPEG_BYTES = 64 << 20;
const FFMPEG_BYTES_PER_PIXEL = 64;

/** Browsers show a frame of 10 ms or less for 100 ms, and animations are made to suit that. */
const shownFor = (delay: number, { source }: WriteContext): number =>
  delay <= 10 && !source.exactDelays ? 100 : Math.round(delay);

async function openSound({ options, job }: WriteContext): Promise<Sound | undefined> {
  if (options.audio !== undefined) return readWav(job.openInput(options.audio));
  return options.tones && soundOfTones(options.tones);
}

/** Gives its length in milliseconds. */
async function writeSound(path: string, { rate, channels, samples }: Sound, job: Job): Promise<number> {
  let seconds = 0;
  async function* bytes(): Chunks {
    for await (const block of samples) {
      seconds += block.length / channels / rate;
      if (seconds > MAX_SOUND_SECONDS + 1)
        throw new ScanlineError(
          'too_large',
          `The sound is longer than the limit of ${MAX_SOUND_SECONDS} seconds.`,
        );
      job.reserveDisk(block.byteLength);
      yield new Uint8Array(block.buffer);
    }
  }
  await writeFile(path, bytes());
  return Math.ceil(1000 * seconds);
}

async function* encodeIn(
  folder: string,
  frames: AsyncIterable<Frame>,
  shape: Shape,
  workspace: Workspace,
  context: WriteContext,
): Chunks {
  const { job } = context;
  const sound = await openSound(context);
  const soundMs = sound ? await writeSound(join(folder, FILES.sound), sound, job) : 0;
  const delays: number[] = [];
  async function* pixels(): Chunks {
    for await (const { delay, strips } of frames) {
      delays.push(context.animation ? shownFor(delay, context) : soundMs || STILL_MS);
      job.reserveDisk(rasterBytes(shape));
      yield (await collectRaster(workspace, shape, strips)).data;
    }
  }
  await writeFile(join(folder, FILES.frames), pixels());
  const quality = context.options.quality ?? DEFAULT_QUALITY;
  const foreseen = Math.ceil(USUAL_SHARE_OF_FRAMES * delays.length * rasterBytes(shape));
  job.reserveDisk(foreseen);
  await runFfmpeg(
    folder,
    { width: shape.width, height: shape.height, delays, sound: soundMs > 0 ? sound : undefined, quality },
    job,
  );
  job.reserveDisk(Math.max((await stat(join(folder, FILES.video))).size - foreseen, 0));
  yield* createReadStream(join(folder, FILES.video));
}

/** An MP4 can play as it downloads only with its index first, so ffmpeg writes a file, in a folder of its own. */
export const mp4Encoder: Encoder = {
  alpha: false,
  animation: true,
  carries: [],
  lossy: true,
  plan({ width, height, depth }, context) {
    if (width * height > MAX_PIXELS || Math.max(width, height) > MAX_SIDE) {
      throw cannotApply(
        `H.264 cannot hold ${width}x${height} frames: at most ${MAX_SIDE} a side and ${MAX_PIXELS} pixels. Ask for a smaller size.`,
      );
    }
    return {
      layout: 'bytes',
      channels: 3,
      memory:
        rasterBytes({ width, height, depth, channels: 3, layout: 'bytes' }) +
        FFMPEG_BYTES +
        FFMPEG_BYTES_PER_PIXEL * width * height,
      async *encode(frames, shape, workspace) {
        let folder: string | undefined;
        try {
          folder = await makeTemporaryFolder();
          yield* encodeIn(folder, frames, shape, workspace, context);
        } catch (error) {
          if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
          throw new ScanlineError('overloaded', 'The temporary disk is full. Try again later.');
        } finally {
          if (folder) await removeFolder(folder);
        }
      },
    };
  },
};
