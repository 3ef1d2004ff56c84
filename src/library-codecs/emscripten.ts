import { pathToFileURL } from 'node:url';
import type { Size } from '../image/picture.js';
import { compileBinary, locatePackageFile, type Amendment } from './binary.js';

export { locatePackageFile };

// Runs isolated: the codecs' side of `pixels.ts`.

const MAX_KEPT_HEAP_BYTES = 96 << 20;
/** Every call pays for wiping all of a heap, however little of it that call has used. */
const MAX_WIPED_HEAP_BYTES = 64 << 20;
const PAGE_BYTES = 65_536;

/** Interleaved RGBA with straight alpha: bytes, unless 16-bit words were asked for. */
export interface Rgba {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

export interface EncodeRequest {
  readonly image: Rgba;
  /** In the library's own terms. */
  readonly options: object;
}

type Imports = Record<string, (...args: number[]) => unknown>;

export interface ModuleOptions {
  readonly amendments?: readonly Amendment[];
  readonly digest?: string;
  /** May replace the functions that the binary imports from its script. */
  readonly rewire?: (imports: Imports) => void;
}

export interface Instance<Library> {
  readonly library: Library;
  readonly memory: WebAssembly.Memory;
  readonly exports: WebAssembly.Exports;
}

/** Gives a function that makes a fresh, silent instance of an Emscripten module. `base` is its path less `.js`. */
export function emscriptenModule<Library>(
  base: string,
  { amendments, digest, rewire }: ModuleOptions = {},
): () => Promise<Instance<Library>> {
  let compiled: Promise<WebAssembly.Module> | undefined;
  return async () => {
    const module = await (compiled ??= compileBinary(locatePackageFile(`${base}.wasm`), amendments, digest));
    const script = (await import(pathToFileURL(locatePackageFile(`${base}.js`)).href)) as {
      default(options: object): Promise<Library>;
    };
    let exports: WebAssembly.Exports = {};
    const library = await script.default({
      noInitialRun: true,
      print: () => undefined,
      printErr: () => undefined,
      instantiateWasm(imports: Record<string, Imports>, receive: (instance: WebAssembly.Instance) => void) {
        if (rewire) Object.values(imports).forEach(rewire);
        const instance = new WebAssembly.Instance(module, imports);
        receive(instance);
        return (exports = instance.exports);
      },
    });
    const [memory] = Object.values(exports).filter((value) => value instanceof WebAssembly.Memory);
    return { library, memory, exports };
  };
}

/** An instance whose memory can be put back as it was at the start, and whose growth can be bounded. */
class WipedInstance<Library> {
  heapLimit = Infinity;
  private readonly start: Uint8Array;

  constructor(readonly instance: Instance<Library>) {
    const { memory } = instance;
    const words = new Int32Array(memory.buffer);
    let used = words.length;
    while (used > 0 && words[used - 1] === 0) used--;
    this.start = new Uint8Array(memory.buffer.slice(0, 4 * used));
    // The script grows the memory through this method, and reports a refusal to the library as a failed allocation.
    const grow = memory.grow.bind(memory);
    memory.grow = (pages) => {
      if (memory.buffer.byteLength + pages * PAGE_BYTES > this.heapLimit) throw new RangeError('No memory.');
      return grow(pages);
    };
  }

  wipe(): void {
    const bytes = new Uint8Array(this.instance.memory.buffer);
    bytes.set(this.start);
    bytes.fill(0, this.start.length);
  }
}

/** Runs `work` on an instance whose heap may grow to `heapLimit`. It gives undefined if the work fails or traps. */
export type WithInstance<Library> = <Result>(
  heapLimit: number,
  work: (library: Library) => Result | undefined,
) => Promise<Result | undefined>;

/**
 * Keeps an instance from call to call, as a fresh one costs its start and its page faults. All its state is in
 * its memory, which every call leaves as it was at the start: so nothing needs freeing, and no image can reach
 * the next. One that has failed or grown large is dropped.
 */
export function reusing<Library>(instantiate: () => Promise<Instance<Library>>): WithInstance<Library> {
  let kept: WipedInstance<Library> | undefined;
  return async (heapLimit, work) => {
    const taken = kept ?? new WipedInstance(await instantiate());
    const { library, memory } = taken.instance;
    kept = undefined;
    taken.heapLimit = heapLimit;
    try {
      const result = work(library);
      if (result !== undefined && memory.buffer.byteLength <= MAX_WIPED_HEAP_BYTES) (kept = taken).wipe();
      return result;
    } catch {
      return undefined;
    }
  };
}

interface SquashDecoder {
  decode(file: Uint8Array, ...extra: number[]): (Size & { data: ArrayBufferView }) | null;
}

/** A decoder of the jSquash family; it gives undefined for a file that it cannot read. */
export function squashDecoder(
  base: string,
): (file: Uint8Array, ...extra: number[]) => Promise<Rgba | undefined> {
  const withInstance = reusing(emscriptenModule<SquashDecoder>(base));
  return (file, ...extra) =>
    withInstance(Infinity, (library) => {
      const image = library.decode(file, ...extra);
      return image
        ? { width: image.width, height: image.height, data: new Uint8Array(image.data.buffer) }
        : undefined;
    });
}

interface SquashEncoder {
  encode(pixels: Uint8Array, width: number, height: number, options: object): Uint8Array | null;
}

/** Its encoder; it gives undefined if it fails. An instance is kept unless it has failed or grown large. */
export function squashEncoder(
  base: string,
  amendments?: readonly Amendment[],
): (request: EncodeRequest) => Promise<Uint8Array | undefined> {
  const instantiate = emscriptenModule<SquashEncoder>(base, { amendments });
  let kept: Instance<SquashEncoder> | undefined;
  return async ({ image, options }) => {
    const instance = kept ?? (await instantiate());
    kept = undefined;
    try {
      const file = instance.library.encode(image.data, image.width, image.height, options) ?? undefined;
      if (file && instance.memory.buffer.byteLength <= MAX_KEPT_HEAP_BYTES) kept = instance;
      return file;
    } catch {
      return undefined;
    }
  };
}
