import type { ColourTags } from '../../../image/header.js';
import type { Heap } from '../../../image/heap.js';
import { sameSize, type Region } from '../../../image/picture.js';
import { squashDecoder, type Rgba } from '../../../library-codecs/emscripten.js';
import { Oxide } from './oxide.js';
import { openStoredPng, type StoredPng } from './stored-png.js';

/** The colours are those that the library draws in, which for a lossy file need not be those that it names. */
export interface Probe {
  readonly frames: number;
  readonly profile?: Uint8Array;
  readonly codePoints?: ColourTags['codePoints'];
}

export interface ProbeRequest {
  readonly codestream: Uint8Array;
  /** What the library is asked for. */
  readonly drawn: Region;
}

export interface RenderRequest extends ProbeRequest {
  /** What is wanted of that. */
  readonly region: Region;
  /** Frames from `first` up to but not including `end`. */
  readonly first: number;
  readonly end: number;
  readonly channels: number;
  /** Whether to give 16-bit words, and not bytes. */
  readonly deep: boolean;
  readonly premultiplied: boolean;
  readonly ticksPerSecond: number;
}

export interface Rendering {
  /** The region of each frame, interleaved, with straight alpha. */
  readonly data: Uint8Array;
  /** In milliseconds. */
  readonly delays: readonly number[];
}

/** Undefined if the codestream is damaged. */
async function withCodestream<Result>(
  codestream: Uint8Array,
  heap: Heap,
  resultBytes: number,
  work: (oxide: Oxide, frames: number) => Result,
): Promise<Result | undefined> {
  // A binary that cannot be loaded is not the file's fault.
  await Oxide.compile();
  return Oxide.use(heap, resultBytes, (oxide) => work(oxide, oxide.load(codestream))).catch(() => undefined);
}

export function probe({ codestream, drawn }: ProbeRequest, heap: Heap): Promise<Probe | undefined> {
  return withCodestream(codestream, heap, 0, (oxide, frames) => {
    oxide.select(drawn);
    return oxide.draw(0, ({ png, profile }) =>
      profile.length > 0 ? { frames, profile } : { frames, codePoints: openStoredPng(png).codePoints },
    );
  });
}

/** Brings a row of the PNG to the depth of `to`, and to straight alpha. */
function convertRow(
  row: Uint8Array,
  png: StoredPng,
  premultiplied: boolean,
  to: Uint8Array | Uint16Array,
): void {
  const { channels, wide } = png;
  const [storedFull, full] = [wide ? 0xffff : 0xff, 256 ** to.BYTES_PER_ELEMENT - 1];
  const sampleAt = (at: number): number => (wide ? (row[2 * at] << 8) | row[2 * at + 1] : row[at]);
  for (let pixel = 0; pixel < to.length; pixel += channels) {
    const last = pixel + channels - 1;
    const scale = full / ((premultiplied && sampleAt(last)) || storedFull);
    for (let at = pixel; at < last; at++) to[at] = Math.min(sampleAt(at) * scale + 0.5, full);
    to[last] = (sampleAt(last) * full) / storedFull + 0.5;
  }
}

function copyFrame(png: StoredPng, request: RenderRequest, target: Uint8Array | Uint16Array): void {
  const { drawn, region, channels, deep, premultiplied } = request;
  if (!sameSize(png, drawn) || png.channels !== channels) throw new Error('The header said otherwise.');
  const length = region.width * channels;
  const pixelBytes = channels * (png.wide ? 2 : 1);
  const stored = new Uint8Array(drawn.width * pixelBytes);
  const wanted = stored.subarray((region.x - drawn.x) * pixelBytes).subarray(0, region.width * pixelBytes);
  for (let y = drawn.y - region.y; y < region.height; y++) {
    png.readRow(stored);
    if (y < 0) continue;
    if (png.wide || deep || premultiplied)
      convertRow(wanted, png, premultiplied, target.subarray(y * length, (y + 1) * length));
    else target.set(wanted, y * length);
  }
}

export function render(request: RenderRequest, heap: Heap): Promise<Rendering | undefined> {
  const { region, first, end } = request;
  const length = region.width * region.height * request.channels;
  const resultBytes = (end - first) * length * (request.deep ? 2 : 1);
  return withCodestream(request.codestream, heap, resultBytes, (oxide) => {
    const samples = new (request.deep ? Uint16Array : Uint8Array)((end - first) * length);
    let time = 0;
    oxide.select(request.drawn);
    const delays = Array.from({ length: end - first }, (_, index) =>
      oxide.draw(first + index, ({ png, duration }) => {
        copyFrame(openStoredPng(png), request, samples.subarray(index * length));
        const start = Math.round(time);
        return Math.round((time += (1000 * duration) / request.ticksPerSecond ** 2)) - start;
      }),
    );
    return { data: new Uint8Array(samples.buffer), delays };
  });
}

const libjxl = squashDecoder('@jsquash/jxl/codec/dec/jxl_dec');

/** For the pictures of `thin.ts`. */
export const decode = (codestream: Uint8Array, heap: Heap): Promise<Rgba | undefined> =>
  libjxl(heap, codestream);
