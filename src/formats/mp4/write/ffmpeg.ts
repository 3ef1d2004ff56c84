import { promisify } from 'node:util';
import { ScanlineError } from '../../../image/errors.js';
import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import type { Sound } from './sound.js';

/** The files in ffmpeg's working directory. */
export const FILES = { frames: 'frames.rgb', sound: 'sound.f32', video: 'video.mp4' } as const;

export interface Clip extends Size {
  /** In milliseconds, one for each frame. */
  readonly delays: readonly number[];
  readonly sound?: Omit<Sound, 'samples'>;
  readonly quality: number;
}

/** An expression that picks `values[N]`, for packet number N, by halving. */
function pickByPacket(values: readonly number[], first = 0): string {
  if (values.length === 1) return String(values[0]);
  const half = values.length >> 1;
  return `if(lt(N\\,${first + half})\\,${pickByPacket(values.slice(0, half), first)}\\,${pickByPacket(values.slice(half), first + half)})`;
}

/** Raw frames carry no times, so they are encoded at their mean rate and each packet gets its own time afterwards. */
function timingArguments(delays: readonly number[]): string[] {
  let time = 0;
  const starts = delays.map((delay) => (time += delay) - delay);
  const ticks = (values: readonly number[]): string => `round(${pickByPacket(values)}/1000/TB)`;
  return [
    // Without B-frames, packets are in the order of their frames.
    ...['-bf', '0', '-fps_mode', 'passthrough', '-enc_time_base', '1/1000', '-video_track_timescale', '1000'],
    ...['-bsf:v', `setts=ts=${ticks(starts)}:duration=${ticks(delays)}`],
  ];
}

function argumentsFor({ width, height, delays, sound, quality }: Clip): string[] {
  const duration = delays.reduce((sum, delay) => sum + delay, 0);
  const filters = [
    // 4:2:0 needs even sides, so the last column and row are repeated.
    ...(width % 2 || height % 2
      ? [
          'format=gbrp',
          `pad=${width + (width % 2)}:${height + (height % 2)}`,
          `fillborders=right=${width % 2}:bottom=${height % 2}:mode=smear`,
        ]
      : []),
    'scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+bicubic',
    'format=yuv420p',
    'setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1',
  ];
  // Quality 80 is x264's rate factor 21. Below 10 or so there is nothing to gain, and 0 is a profile that browsers lack.
  const rateFactor = Math.round(45 - 0.3 * quality);
  return [
    ...[
      '-nostdin',
      '-loglevel',
      'error',
      '-f',
      'rawvideo',
      '-pixel_format',
      'rgb24',
      '-video_size',
      `${width}x${height}`,
    ],
    ...['-framerate', `${1000 * delays.length}/${duration}`, '-i', FILES.frames],
    ...(sound
      ? ['-f', 'f32le', '-ar', `${sound.rate}`, '-ac', `${sound.channels}`, '-i', FILES.sound, '-c:a', 'aac']
      : []),
    ...[
      '-vf',
      filters.join(),
      '-c:v',
      'libx264',
      '-preset',
      'veryfast',
      '-crf',
      `${rateFactor}`,
      '-threads',
      '1',
    ],
    ...timingArguments(delays),
    ...['-fflags', '+bitexact', '-movflags', '+faststart', FILES.video],
  ];
}

function explain(error: unknown): unknown {
  const { code, stderr = '' } = error as { code?: unknown; stderr?: string };
  if (
    code === 'ENOENT' ||
    code === 'EACCES' ||
    /Unknown encoder|Unrecognized option|Encoder not found/.test(stderr)
  ) {
    return new ScanlineError(
      'not_installed',
      'MP4 needs ffmpeg 5.1 or later with libx264. Install it (apt-get install ffmpeg), or set SCANLINE_FFMPEG to its path.',
    );
  }
  return stderr.includes('No space left') ? Object.assign(new Error(stderr), { code: 'ENOSPC' }) : error;
}

/** Makes `FILES.video` from the other files. There is no shell, and every argument is a number or our own text. */
export async function runFfmpeg(folder: string, clip: Clip, job: Job): Promise<void> {
  try {
    const { execFile } = await import('node:child_process');
    await promisify(execFile)(job.ffmpeg, argumentsFor(clip), {
      cwd: folder,
      signal: job.signal,
      killSignal: 'SIGKILL',
    });
  } catch (error) {
    job.signal.throwIfAborted();
    throw explain(error);
  }
}
