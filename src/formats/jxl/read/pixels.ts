import type { DecodeHints, InterleavedDecoder } from '../../../image/format.js';
import type { Header } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import { peakReserver } from '../../../image/peak.js';
import {
  pixelBytes,
  sameSize,
  wholeOf,
  type Channels,
  type Region,
  type Shape,
  type Size,
} from '../../../image/picture.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  stillFrame,
  stripBytes,
  type Strips,
} from '../../../image/strip.js';
import { LIBRARY_BYTES, rowWriter, undecodable } from '../../../library-codecs/pixels.js';
import type { Probe, ProbeRequest, Rendering, RenderRequest } from './library.js';

const MODULE = new URL('library.js', import.meta.url).href;

/** A larger picture is drawn in bands of about this size, each by a call of its own. */
const BAND_PIXELS = 1 << 23;
/** The side of a group, which is decoded whole. */
const GROUP_ROWS = 256;

/** For each pixel that a call draws: the library's floats, their filtered copies, and the result on its way. */
const DRAWN_BYTES = 44;
/** For each pixel of the picture: some lossless codings are decoded whole, whatever part is drawn. */
const WHOLE_BYTES = 16;

/** Of the copies of the file that the job has reserved, those in the library's thread. */
const FILE_COPIES = 3;

export interface JxlImage {
  readonly codestream: Uint8Array;
  /** Upright. */
  readonly header: Header;
  readonly deep: boolean;
  readonly premultiplied: boolean;
  readonly ticksPerSecond: number;
  readonly firstFrame: number;
}

/** The library keeps every frame that it has drawn, as a later one may be blended onto it. */
export const animationMemory = ({ width, height }: Size, frames: number): number =>
  frames * DRAWN_BYTES * width * height;

const reserveForWhole = peakReserver('drawing all of it');

/**
 * The library fails on most parts of a lossy picture whose alpha is lossy too, so it is then asked for the whole.
 * `plannedBytes` is what the job has reserved for the call, which for a probe is nothing.
 */
async function call<Result>(
  name: 'probe' | 'render',
  request: ProbeRequest | RenderRequest,
  header: Header,
  plannedBytes: number,
  job: Job,
): Promise<Result> {
  const file = FILE_COPIES * request.codestream.length;
  const whole = WHOLE_BYTES * header.width * header.height;
  const attempt = (drawn: Region, more = 0): Promise<Result | undefined> =>
    job.isolate({
      module: MODULE,
      name,
      input: { ...request, drawn },
      memory: (plannedBytes || LIBRARY_BYTES + whole) + file + more,
      reserved: plannedBytes + file + more,
      purpose: 'decoding the JPEG XL image',
    });
  let result = await attempt(request.drawn);
  if (!result && header.alpha && !sameSize(request.drawn, header)) {
    const more = animationMemory(header, 'end' in request ? request.end : 1) - whole;
    await reserveForWhole(job, more);
    result = await attempt(wholeOf(header), more);
  }
  if (!result) throw undecodable('JPEG XL');
  return result;
}

/** Asks the library for what only it can tell. */
export const probe = (codestream: Uint8Array, header: Header, job: Job): Promise<Probe> =>
  call('probe', { codestream, drawn: wholeOf({ width: 1, height: 1 }) }, header, 0, job);

/** Only the wanted region is drawn. */
export function jxlDecoder(image: JxlImage, hints: DecodeHints, job: Job): InterleavedDecoder {
  const { codestream, header, deep, premultiplied, ticksPerSecond, firstFrame } = image;
  const { width, height, frames: count = 1 } = header;
  const channels = header.channels as Channels;
  const shape: Shape = { width, height, channels, depth: deep ? 16 : 8, layout: deep ? 'float' : 'bytes' };
  const region = hints.region ?? wholeOf(shape);
  const bottom = region.y + region.height;
  const bands = count > 1 ? 1 : Math.ceil((region.width * region.height) / BAND_PIXELS);
  const bandRows = Math.min(GROUP_ROWS * Math.ceil(region.height / bands / GROUP_ROWS), region.height);
  const rowLength = region.width * channels * (deep ? 2 : 1);
  const drawn = animationMemory({ width: region.width, height: bandRows }, Math.min(firstFrame + 1, count));
  const undrawn = WHOLE_BYTES * (width * height - region.width * bandRows);
  const libraryBytes = LIBRARY_BYTES + drawn + undrawn;

  function render(part: Region, first: number, end: number): Promise<Rendering> {
    const request: RenderRequest = {
      codestream,
      drawn: part,
      region: part,
      first,
      end,
      channels,
      deep,
      premultiplied,
      ticksPerSecond,
    };
    const laterFrames = first > firstFrame ? animationMemory(region, count) : 0;
    return call('render', request, header, libraryBytes + laterFrames, job);
  }
  const bandAt = async (y: number): Promise<Uint8Array> =>
    (await render({ ...region, y, height: Math.min(bandRows, bottom - y) }, 0, 1)).data;

  return {
    shape,
    memory: libraryBytes + 2 * stripBytes(shape),
    async *frames(workspace) {
      const [buffer, write] = [allocateStrip(workspace, shape), rowWriter(workspace, shape)];
      async function* strips(bandFrom: (y: number) => Uint8Array | Promise<Uint8Array>): Strips {
        let band: Uint8Array = new Uint8Array();
        for (let top = 0; top < height; top += buffer.rows) {
          const rows = Math.min(buffer.rows, height - top);
          for (let y = Math.max(top, region.y); y < Math.min(top + rows, bottom); y++) {
            const row = (y - region.y) % bandRows;
            if (row === 0) band = await bandFrom(y);
            const to = rowAddress(buffer, y - top) + region.x * pixelBytes(shape);
            write(band.subarray(row * rowLength, (row + 1) * rowLength), to);
          }
          yield sliceRows(buffer, 0, rows);
        }
      }
      if (count === 1) {
        yield* stillFrame(strips(bandAt));
        return;
      }
      // The first frame comes alone, as it is often the only one that is wanted.
      for (let first = firstFrame, end = first + 1; first < count; [first, end] = [end, count]) {
        if (first > firstFrame) await job.reserve(animationMemory(region, count), 'all its frames');
        const { data, delays } = await render(region, first, end);
        for (const [at, delay] of delays.entries())
          yield {
            index: first + at,
            delay,
            strips: strips(() => data.subarray(at * region.height * rowLength)),
          };
      }
    },
  };
}
