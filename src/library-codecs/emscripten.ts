import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

// Runs isolated: the codecs' side of `pixels.ts`.

const MAX_KEPT_HEAP_BYTES = 96 << 20;

/** Interleaved 8-bit RGBA with straight alpha. */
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

export const locatePackageFile = (specifier: string): string =>
  createRequire(import.meta.url).resolve(specifier);

/** Gives a function that makes a fresh, silent instance of an Emscripten module. `base` is its path less `.js`. */
export function emscriptenModule<Library>(base: string): () => Promise<Library> {
  let compiled: Promise<WebAssembly.Module> | undefined;
  return async () => {
    const module = await (compiled ??= readFile(locatePackageFile(`${base}.wasm`)).then((bytes) =>
      WebAssembly.compile(bytes),
    ));
    const script = (await import(pathToFileURL(locatePackageFile(`${base}.js`)).href)) as {
      default(options: object): Promise<Library>;
    };
    return script.default({
      noInitialRun: true,
      print: () => undefined,
      printErr: () => undefined,
      instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) {
        const instance = new WebAssembly.Instance(module, imports);
        receive(instance);
        return instance.exports;
      },
    });
  };
}

/**
 * A decoder of the jSquash family; it gives undefined for a file that it cannot read. Every file gets a
 * fresh instance, so that neither a trap nor an earlier image's pixels can reach the next.
 */
export function squashDecoder(
  base: string,
  ...extra: number[]
): (file: Uint8Array) => Promise<Rgba | undefined> {
  const instantiate = emscriptenModule<{ decode(file: Uint8Array, ...extra: number[]): ImageData | null }>(
    base,
  );
  return async (file) => {
    const library = await instantiate();
    try {
      const image = library.decode(file, ...extra);
      return image
        ? { width: image.width, height: image.height, data: new Uint8Array(image.data.buffer) }
        : undefined;
    } catch {
      return undefined;
    }
  };
}

interface SquashEncoder {
  readonly HEAPU8?: Uint8Array;
  encode(pixels: Uint8Array, width: number, height: number, options: object): Uint8Array | null;
}

/** Its encoder; it gives undefined if it fails. An instance is kept unless it has failed or grown large. */
export function squashEncoder(base: string): (request: EncodeRequest) => Promise<Uint8Array | undefined> {
  const instantiate = emscriptenModule<SquashEncoder>(base);
  let kept: SquashEncoder | undefined;
  return async ({ image, options }) => {
    const library = kept ?? (await instantiate());
    kept = undefined;
    try {
      const file = library.encode(image.data, image.width, image.height, options) ?? undefined;
      if (file && (library.HEAPU8?.length ?? 32 * image.data.length) <= MAX_KEPT_HEAP_BYTES) kept = library;
      return file;
    } catch {
      return undefined;
    }
  };
}
