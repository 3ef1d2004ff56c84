import { pathToFileURL } from 'node:url';
import { GrowthCap } from '../image/growth-cap.js';
import { InstanceSlot, type Heap } from '../image/heap.js';
import type { Size } from '../image/picture.js';
import { compileBinary, locatePackageFile, type Amendment } from './binary.js';
import { snapshotOf } from './snapshot.js';

// Runs isolated: the codecs' side of `pixels.ts`.

const MAX_KEPT_HEAP_BYTES = 96 << 20;
/** Every call pays for wiping all of a heap, however little of it that call has used. */
const MAX_WIPED_HEAP_BYTES = 64 << 20;

/** Interleaved RGBA bytes with straight alpha. */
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

export interface Instance<Library> {
  readonly library: Library;
  readonly memory: WebAssembly.Memory;
}

/** Gives a function that makes a fresh, silent instance of an Emscripten module. `base` is its path less `.js`. */
export function emscriptenModule<Library>(
  base: string,
  amendments?: readonly Amendment[],
): () => Promise<Instance<Library>> {
  let compiled: Promise<WebAssembly.Module> | undefined;
  return async () => {
    const module = await (compiled ??= compileBinary(locatePackageFile(`${base}.wasm`), amendments));
    const script = (await import(pathToFileURL(locatePackageFile(`${base}.js`)).href)) as {
      default(options: object): Promise<Library>;
    };
    let exports: WebAssembly.Exports = {};
    const library = await script.default({
      noInitialRun: true,
      print: () => undefined,
      printErr: () => undefined,
      instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) {
        const instance = new WebAssembly.Instance(module, imports);
        receive(instance);
        return (exports = instance.exports);
      },
    });
    const [memory] = Object.values(exports).filter((value) => value instanceof WebAssembly.Memory);
    return { library, memory };
  };
}

/** Runs `work` on an instance whose memory is paid for from `heap`. It gives undefined if the work fails or traps. */
export type WithInstance<Library> = <Result>(
  heap: Heap,
  work: (library: Library) => Result | undefined,
) => Promise<Result | undefined>;

interface Capped<Library> extends Instance<Library> {
  readonly cap: GrowthCap;
  readonly restore?: (memory: Uint8Array) => void;
}

/** Keeps an instance from call to call, unless it has failed or grown large. A fresh one costs its start and its page faults. */
function keeping<Library>(
  instantiate: () => Promise<Instance<Library>>,
  wipes: boolean,
): WithInstance<Library> {
  const slot = new InstanceSlot<Capped<Library>>();
  async function fresh(heap: Heap): Promise<Capped<Library>> {
    const instance = await instantiate();
    const restore = wipes ? snapshotOf(new Uint8Array(instance.memory.buffer)) : undefined;
    return { ...instance, cap: new GrowthCap(instance.memory, heap), restore };
  }
  return async (heap, work) => {
    const instance = slot.take(heap) ?? (await fresh(heap));
    const { library, memory, cap, restore } = instance;
    const result = cap.attempt(heap, () => work(library));
    const { byteLength } = memory.buffer;
    if (result === undefined || byteLength > (wipes ? MAX_WIPED_HEAP_BYTES : MAX_KEPT_HEAP_BYTES))
      return result;
    restore?.(new Uint8Array(memory.buffer));
    slot.keep(heap, instance, byteLength);
    return result;
  };
}

/**
 * For a decoder. All its state is in its memory, which every call leaves as it was at the start: so nothing needs
 * freeing, and no image can reach the next.
 */
export const reusing = <Library>(instantiate: () => Promise<Instance<Library>>): WithInstance<Library> =>
  keeping(instantiate, true);

interface SquashDecoder {
  decode(file: Uint8Array): (Size & { data: ArrayBufferView }) | null;
}

/** A decoder of the jSquash family; it gives undefined for a file that it cannot read. */
export function squashDecoder(base: string): (heap: Heap, file: Uint8Array) => Promise<Rgba | undefined> {
  const withInstance = reusing(emscriptenModule<SquashDecoder>(base));
  return (heap, file) =>
    withInstance(heap, (library) => {
      const image = library.decode(file);
      return image
        ? { width: image.width, height: image.height, data: new Uint8Array(image.data.buffer) }
        : undefined;
    });
}

interface SquashEncoder {
  encode(pixels: Uint8Array, width: number, height: number, options: object): Uint8Array | null;
}

/** Its encoder; it gives undefined if it fails. */
export function squashEncoder(
  base: string,
  amendments?: readonly Amendment[],
): (request: EncodeRequest, heap: Heap) => Promise<Uint8Array | undefined> {
  const withInstance = keeping(emscriptenModule<SquashEncoder>(base, amendments), false);
  return ({ image, options }, heap) =>
    withInstance(
      heap,
      (library) => library.encode(image.data, image.width, image.height, options) ?? undefined,
    );
}
