import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { BUILT_IN } from './engine/catalog.js';
import type { Host } from './engine/host.js';
import { runInfo, type ImageInfo } from './engine/info.js';
import { runTransform, type TransformRequest } from './engine/transform.js';
import type { Format } from './image/format.js';
import { joinChunks, type ByteSource } from './image/byte-reader.js';
import { quote, ScanlineError } from './image/errors.js';
import type { Warning } from './image/job.js';
import { DEFAULT_LIMITS, type Limits } from './image/limits.js';
import type { Operation } from './operations/operation.js';
import { checkOptionNames } from './query/option-names.js';
import { ASSEMBLIES, type AssemblyKind } from './query/assemblies.js';
import { extendCatalog } from './query/extend-catalog.js';
import { parseQuery } from './query/parse.js';
import { queryString, type AnyQuery } from './query/url.js';

/** A file: its bytes, a Blob, a `file:` URL, or a Node stream, a web stream or any other iterable of chunks. */
export type Input = Uint8Array | ArrayBuffer | Blob | URL | ByteSource;

export interface ProbeOptions {
  /** `full` reads to the end, for frames, delays, EXIF and trailing text. `content` decodes, for colours, faces and placeholders. */
  readonly detail?: 'header' | 'full' | 'content';
  readonly limits?: Partial<Limits>;
  /** What `defineOperation` and `defineFormat` gave. */
  readonly plugins?: readonly (Operation | Format)[];
  readonly signal?: AbortSignal;
}

export interface TransformOptions extends Omit<ProbeOptions, 'detail'> {
  /** Second images and sound, by the names that the query gives them. */
  readonly inputs?: Readonly<Record<string, Input>>;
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
  /** Gives the same bytes each time, unless `stream` was read first. */
  toBuffer(): Promise<Buffer>;
}

const OPTION_NAMES = ['detail', 'limits', 'plugins', 'signal', 'inputs', 'accepted', 'ffmpeg', 'fonts'];

async function* readFileAt(url: URL): AsyncGenerator<Uint8Array> {
  yield* createReadStream(url);
}

function sourceOf(input: Input): ByteSource {
  if (typeof input === 'string')
    throw new TypeError('The input must be bytes or a stream. For a file, pass pathToFileURL(path).');
  if (input instanceof URL) {
    if (input.protocol === 'file:') return readFileAt(input);
    throw new TypeError('A URL must be that of a file. Fetch any other, and pass the body of the response.');
  }
  if (input instanceof Blob) return input.stream();
  if (input instanceof Uint8Array) return [input];
  return input instanceof ArrayBuffer ? [new Uint8Array(input)] : input;
}

/** A named input may be read several times, which a stream cannot be. */
async function rereadable(input: Input): Promise<Input> {
  const isWhole = [Uint8Array, ArrayBuffer, Blob, URL].some((kind) => input instanceof kind);
  return isWhole ? input : buffer(Readable.from(sourceOf(input)));
}

async function hostFor(options: TransformOptions): Promise<Host> {
  const { limits = {}, plugins = [], signal, ffmpeg, fonts } = options;
  checkOptionNames(options, OPTION_NAMES);
  checkOptionNames(limits, Object.keys(DEFAULT_LIMITS), 'limit');
  const inputs = new Map<string, Input>();
  for (const [name, input] of Object.entries(options.inputs ?? {})) inputs.set(name, await rereadable(input));
  return {
    catalog: plugins.length > 0 ? extendCatalog(BUILT_IN, plugins) : BUILT_IN,
    limits: { ...DEFAULT_LIMITS, ...limits },
    signal,
    ffmpeg,
    fonts,
    openInput(name) {
      const input = inputs.get(name);
      if (input) return sourceOf(input);
      throw new ScanlineError(
        'invalid_request',
        `The query names ${quote(name)}, which is not among the inputs.`,
      );
    },
  };
}

async function start(request: TransformRequest, host: Host): Promise<Transformed> {
  const { format, width, height, warnings, body } = await runTransform(request, host);
  const stream = Readable.from(body, { objectMode: false });
  let whole: Promise<Buffer> | undefined;
  const readWhole = (): Promise<Buffer> =>
    stream.readableDidRead
      ? Promise.reject(new Error('The result was already read from its stream.'))
      : stream.toArray().then((chunks: Buffer[]) => Buffer.from(joinChunks(chunks).buffer));
  const toBuffer = (): Promise<Buffer> => (whole ??= readWhole());
  return { format: format.name, mime: format.mime, width, height, warnings, stream, toBuffer };
}

/** Transforms an image in this thread. It resolves once the header is read and the work is planned. */
export async function transform(
  input: Input,
  query: AnyQuery = '',
  options: TransformOptions = {},
): Promise<Transformed> {
  const host = await hostFor(options);
  const { recipe } = parseQuery(queryString(query), host);
  return start({ recipe, input: sourceOf(input), accepted: options.accepted }, host);
}

async function assemble(
  kind: AssemblyKind,
  images: readonly Input[],
  query: AnyQuery,
  options: TransformOptions,
): Promise<Transformed> {
  const named = Object.fromEntries(images.map((image, index) => [`#${index + 1}`, image]));
  const host = await hostFor({ ...options, inputs: { ...options.inputs, ...named } });
  const request = ASSEMBLIES[kind](queryString(query), Object.keys(named), host);
  return start({ ...request, accepted: options.accepted }, host);
}

/** Lays images out on one sheet. The query also takes `columns`, `rows`, `gap`, `color` and `cell`. */
export const grid = (
  images: readonly Input[],
  query: AnyQuery = '',
  options: TransformOptions = {},
): Promise<Transformed> => assemble('grid', images, query, options);

/** Makes an animation of frames. The query also takes `fps` or `delay`, and `loop`. */
export const animate = (
  frames: readonly Input[],
  query: AnyQuery = '',
  options: TransformOptions = {},
): Promise<Transformed> => assemble('animate', frames, query, options);

/** The facts of an image, from as few bytes as its format allows. A stream is closed once they are known. */
export async function probe(input: Input, options: ProbeOptions = {}): Promise<ImageInfo> {
  return runInfo(sourceOf(input), options.detail ?? 'header', await hostFor(options));
}
