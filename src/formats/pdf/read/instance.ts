import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { init, type WrappedPdfiumModule } from '@embedpdf/pdfium';
import { GrowthCap } from '../../../image/growth-cap.js';
import { HeapFullError, type Heap } from '../../../image/heap.js';

// Runs isolated. An instance of PDFium has only an empty file system in memory, no network and no engine for scripts.

export type Library = WrappedPdfiumModule;

export interface Instance {
  readonly pdfium: Library;
  readonly cap: GrowthCap;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** Emscripten's helpers, for which the package has no types of its own. */
interface Runtime {
  readonly HEAPU8: Uint8Array;
  UTF8ToString(address: number): string;
  getValue(address: number, type: 'i32'): number;
  /** `signature` is the result's type and then the parameters', as in `vii`. */
  addFunction(work: (...values: number[]) => unknown, signature: string): number;
}

export const runtimeOf = ({ pdfium }: Library): Runtime => pdfium as unknown as Runtime;

/** The heap's view is replaced whenever it grows. */
export const heapOf = (pdfium: Library): Uint8Array => runtimeOf(pdfium).HEAPU8;

/** Small blocks need not be freed, since an instance serves one page. */
export const allocate = ({ pdfium }: Library, bytes: number): number =>
  pdfium.wasmExports.malloc(bytes) >>> 0;

export function store(pdfium: Library, values: ArrayBufferView): number {
  const address = allocate(pdfium, values.byteLength);
  heapOf(pdfium).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), address);
  return address;
}

export async function instantiate(heap: Heap): Promise<Instance> {
  const path = createRequire(import.meta.url).resolve('@embedpdf/pdfium/pdfium.wasm');
  const module = await (compiled ??= readFile(path).then((bytes) => WebAssembly.compile(bytes)));
  let exports: WebAssembly.Exports = {};
  const pdfium = await init({
    print: () => undefined,
    printErr: () => undefined,
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) {
      const grow = imports.env.emscripten_resize_heap as (bytes: number) => boolean;
      const env = {
        ...imports.env,
        emscripten_resize_heap(bytes: number): boolean {
          // Thrown through PDFium, which would otherwise go on without what it had no room for.
          if (!grow(bytes)) throw new HeapFullError();
          return true;
        },
      };
      const instance = new WebAssembly.Instance(module, { ...imports, env });
      receive(instance);
      return (exports = instance.exports);
    },
  });
  return { pdfium, cap: new GrowthCap(exports.memory as WebAssembly.Memory, heap) };
}

/** Calls a function of PDFium that gives a text's length in bytes, with its terminator, and fills a buffer that is large enough. */
export function readText(pdfium: Library, read: (buffer: number, bytes: number) => number): string {
  const bytes = read(0, 0);
  if (bytes <= 2) return '';
  const buffer = allocate(pdfium, bytes);
  read(buffer, bytes);
  const text = Buffer.from(heapOf(pdfium).buffer, buffer, bytes - 2).toString('utf16le');
  pdfium.pdfium.wasmExports.free(buffer);
  return text;
}
