import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { BUILT_IN } from './engine/catalog.js';
import type { Host } from './engine/host.js';
import { runInfo, type ImageInfo } from './engine/info.js';
import { runTransform } from './engine/transform.js';
import type { Format } from './image/format.js';
import type { ByteSource } from './image/byte-reader.js';
import { quote, ScanlineError } from './image/errors.js';
import type { Warning } from './image/job.js';
import { DEFAULT_LIMITS, type Limits } from './image/limits.js';
import type { Operation } from './operations/operation.js';
import { extendCatalog } from './query/extend-catalog.js';
import { parseQuery } from './query/parse.js';
import { queryString, type Query } from './query/url.js';

/** The bytes of a file: whole, or as a Node stream, a web stream or any other iterable of chunks. */
export type Input = Uint8Array | ArrayBuffer | ByteSource;

export interface ProbeOptions {
  /** `full` reads to the end, for frames, delays, EXIF and trailing text. */
  readonly detail?: 'header' | 'full';
  readonly limits?: Partial<Limits>;
  /** What `defineOperation` and `defineFormat` gave. */
  readonly plugins?: readonly (Operation | Format)[];
  readonly signal?: AbortSignal;
}

export interface TransformOptions extends Omit<ProbeOptions, 'detail'> {
  /** Second images and sound, by the names that the query gives them. */
  readonly inputs?: Readonly<Record<string, Uint8Array>>;
  /** For `format=auto`: the names of the formats to choose from, best first. */
  readonly accepted?: readonly string[];
  /** The program that writes MP4. */
  readonly ffmpeg?: string;
  /** Folders of fonts, besides the system's. */
  readonly fonts?: readonly string[];
}

export interface Transformed {
  readonly format: string;
  readonly mime: string;
  readonly width: number;
  readonly height: number;
  /** Reading it does the work, and can still fail. Read it, destroy it, or call `toBuffer`. */
  readonly stream: Readable;
  /** Complete once the stream has ended. */
  readonly warnings: ReadonlySet<Warning>;
  toBuffer(): Promise<Buffer>;
}

function sourceOf(input: Input): ByteSource {
  if (typeof input === 'string')
    throw new TypeError('The input must be bytes or a stream. For a file, pass createReadStream(path).');
  if (input instanceof Uint8Array) return [input];
  return input instanceof ArrayBuffer ? [new Uint8Array(input)] : input;
}

function hostFor({ limits, plugins = [], signal, ffmpeg, fonts, inputs = {} }: TransformOptions): Host {
  return {
    catalog: plugins.length > 0 ? extendCatalog(BUILT_IN, plugins) : BUILT_IN,
    limits: { ...DEFAULT_LIMITS, ...limits },
    signal,
    ffmpeg,
    fonts,
    openInput(name) {
      if (Object.hasOwn(inputs, name)) return [inputs[name]];
      throw new ScanlineError(
        'invalid_request',
        `The query names ${quote(name)}, which is not among the inputs.`,
      );
    },
  };
}

/** Transforms an image in this thread. It resolves once the header is read and the work is planned. */
export async function transform(
  input: Input,
  query: Query | string = '',
  options: TransformOptions = {},
): Promise<Transformed> {
  const host = hostFor(options);
  const { recipe } = parseQuery(queryString(query), host);
  const { format, width, height, warnings, body } = await runTransform(
    { recipe, input: sourceOf(input), accepted: options.accepted },
    host,
  );
  const stream = Readable.from(body, { objectMode: false });
  return {
    format: format.name,
    mime: format.mime,
    width,
    height,
    warnings,
    stream,
    toBuffer: () => buffer(stream),
  };
}

/** The facts of an image, from as few bytes as its format allows. A stream is closed once they are known. */
export async function probe(input: Input, options: ProbeOptions = {}): Promise<ImageInfo> {
  return runInfo(sourceOf(input), options.detail ?? 'header', hostFor(options));
}
