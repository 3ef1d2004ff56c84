import type { ByteReader } from '../image/byte-reader.js';
import { cannotApply, corrupt } from '../image/errors.js';
import type { IsolatedCall, Job } from '../image/job.js';
import { sameSize, type Channels, type Shape, type Size } from '../image/picture.js';
import { collectRaster, rasterStrips } from '../image/raster.js';
import { allocateStrip, stripBytes, type Frame, type Strips } from '../image/strip.js';
import type { Workspace } from '../workspace/workspace.js';
import { withChannels } from '../operations/steps/channels.js';
import type { InterleavedDecoder, InterleavedEncoding } from '../image/format.js';
import type { EncodeRequest, Rgba } from './emscripten.js';

// Library codecs take and give whole frames of RGBA. This is the job's side of a call to one.

/** What a library takes before it has seen a pixel. */
export const LIBRARY_BYTES = 32 << 20;

export interface Codec {
  /** For errors. */
  readonly label: string;
  /** A module that exports `decode` or `encode`. */
  readonly module: URL;
  /** Its heap and the copies on the way, for each pixel: what a 12-megapixel photo takes, and a margin. */
  readonly bytesPerPixel: number;
}

export const rgbaShape = ({ width, height }: Size): Shape => ({
  width,
  height,
  channels: 4,
  depth: 8,
  layout: 'bytes',
});
export const codecMemory = (codec: Codec, size: Size): number =>
  LIBRARY_BYTES + codec.bytesPerPixel * size.width * size.height;

/** For a call whose memory is part of the pipeline's plan. */
const planned = (bytes: number): Pick<IsolatedCall, 'memory' | 'reserved'> => ({
  memory: bytes,
  reserved: bytes,
});

/** Keeps the file for a library, which makes copies of it. */
export function retainFile(reader: ByteReader, job: Job): void {
  reader.retain((bytes) => job.reserve(4 * bytes, 'the whole file'));
}

export const undecodable = (label: string): Error =>
  corrupt(`The ${label} image cannot be decoded: it is truncated or damaged.`);

/** The result must have the size that was checked against the limits. */
async function decodeWith(codec: Codec, input: unknown, size: Size, job: Job): Promise<Rgba> {
  const image = await job.isolate<Rgba | undefined>({
    module: codec.module.href,
    name: 'decode',
    input,
    ...planned(codecMemory(codec, size)),
    purpose: `decoding the ${codec.label} image`,
  });
  if (!image) throw undecodable(codec.label);
  if (sameSize(image, size)) return image;
  throw corrupt(
    `The ${codec.label} image has ${image.width}x${image.height} pixels, but its header says ${size.width}x${size.height}.`,
  );
}

/** Writes a row of a library's interleaved samples to an address. */
export type RowWriter = (samples: Uint8Array, to: number) => void;

/** For bytes, it copies. For floats, it takes 16-bit words, and allocates room for a row of them. */
export function rowWriter(workspace: Workspace, shape: Shape): RowWriter {
  if (shape.layout === 'bytes') return (samples, to) => workspace.bytes.set(samples, to);
  const words = workspace.allocate(2 * shape.width * shape.channels);
  return (samples, to) => {
    workspace.bytes.set(samples, words);
    workspace.kernels.scaleLevels(words, true, samples.length / 2, 1 / 0xffff, to);
  };
}

export interface LibraryImage {
  readonly codec: Codec;
  readonly size: Size;
  readonly channels: number;
}

/** A frame, and what `decode` is given for it. */
export type LibraryFrame = Omit<Frame, 'strips'> & { readonly input: unknown };

/** For a library that is called once for each frame. */
export function libraryAnimation(
  { codec, size, channels }: LibraryImage,
  frames: () => Iterable<LibraryFrame>,
  job: Job,
): InterleavedDecoder {
  const rgba = rgbaShape(size);
  const shape = { ...rgba, channels: channels as Channels };
  const narrowing = withChannels(rgba, shape.channels).at(0)?.build(rgba, shape);
  return {
    shape,
    memory: codecMemory(codec, size) + 3 * stripBytes(rgba),
    async *frames(workspace) {
      const buffer = allocateStrip(workspace, rgba);
      const narrow = await narrowing?.start(workspace, job);
      async function* strips(input: unknown): Strips {
        const { data } = await decodeWith(codec, input, size, job);
        yield* rasterStrips(workspace, { shape: rgba, data, delay: 0 }, buffer);
      }
      for (const { input, ...frame } of frames())
        yield { ...frame, strips: narrow?.(strips(input)) ?? strips(input) };
    },
  };
}

/** Encodes one frame of RGBA strips. */
export async function encodeWith(
  codec: Codec,
  strips: Strips,
  shape: Shape,
  options: object,
  workspace: Workspace,
  job: Job,
): Promise<Uint8Array> {
  const { data } = await collectRaster(workspace, shape, strips);
  const input: EncodeRequest = { image: { width: shape.width, height: shape.height, data }, options };
  const file = await job.isolate<Uint8Array | undefined>({
    module: codec.module.href,
    name: 'encode',
    input,
    transfer: [data.buffer as ArrayBuffer],
    ...planned(codecMemory(codec, shape)),
    purpose: `encoding the ${codec.label} image`,
  });
  if (file) return file;
  throw cannotApply(
    `The ${codec.label} encoder cannot take this ${shape.width}x${shape.height} image. Ask for a smaller size or another format.`,
  );
}

/** For a library that writes stills. `finish` adds what the library cannot. */
export function stillEncoding(
  codec: Codec,
  size: Size,
  options: object,
  job: Job,
  finish: (file: Uint8Array) => Uint8Array,
): InterleavedEncoding {
  return {
    layout: 'bytes',
    channels: 4,
    memory: codecMemory(codec, size),
    async *encode(frames, shape, workspace) {
      for await (const { strips } of frames)
        yield finish(await encodeWith(codec, strips, shape, options, workspace, job));
    },
  };
}
