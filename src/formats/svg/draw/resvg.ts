import type * as Library from '@resvg/resvg-wasm';
import { bindgenScript } from '../../../image/bindgen-script.js';
import { InstanceSlot, type Heap } from '../../../image/heap.js';
import {
  RustHeap,
  withRustInstance,
  type Portion,
  type RustExports,
  type RustLibrary,
} from '../../../image/rust-heap.js';
import { compileBinary, locatePackageFile } from '../../../library-codecs/binary.js';
import { DEFAULT_FONT_SIZE } from '../viewport.js';

// This build of resvg has no access to files or the network. Its instance is kept from one drawing to the next:
// it is safe Rust, which reads no memory that it has not written, and every layer starts as zeros.

export interface Resvg {
  /** RGBA with premultiplied alpha. */
  render(markup: string, fonts: Uint8Array[]): Uint8Array;
  /** The same drawing with nothing but groups and paths. */
  simplify(markup: string, fonts: Uint8Array[]): string;
}

/** In resvg-wasm 2.6.2. With another build, a panic is taken for a lack of memory. */
const PANIC_COUNT_ADDRESS = 1_507_092;

interface Instance {
  readonly library: typeof Library;
  readonly rust: RustHeap;
}

let script: ((engine: object) => typeof Library) | undefined;
let compiled: Promise<WebAssembly.Module> | undefined;

/** The package does not show its instance, so its script is given a `WebAssembly` that does. */
async function instantiate(bytes: number): Promise<Instance> {
  script ??= bindgenScript(locatePackageFile('@resvg/resvg-wasm'));
  const binary = await (compiled ??= compileBinary(locatePackageFile('@resvg/resvg-wasm/index_bg.wasm')));
  let exports: unknown;
  const library = script({
    Instance: WebAssembly.Instance,
    async instantiate(_: unknown, imports: WebAssembly.Imports) {
      const instance = await WebAssembly.instantiate(binary, imports);
      exports = instance.exports;
      return instance;
    },
  });
  await library.initWasm(binary);
  return { library, rust: new RustHeap(exports as RustExports, bytes, PANIC_COUNT_ADDRESS) };
}

/** The second is what an overflow of the stack throws. */
export const isTrap = (error: unknown): boolean =>
  error instanceof WebAssembly.RuntimeError || error instanceof RangeError;

const RESVG: RustLibrary<Instance> = {
  slot: new InstanceSlot(),
  instantiate,
  survives: (error) => !isTrap(error),
};

export const withResvg = <Result>(
  heap: Heap,
  portion: Portion,
  work: (resvg: Resvg) => Result,
): Promise<Result> => withRustInstance(RESVG, heap, portion, ({ library }) => work(resvgOf(library)));

function resvgOf({ Resvg }: typeof Library): Resvg {
  function withDrawing<Result>(
    markup: string,
    fontBuffers: Uint8Array[],
    work: (drawing: InstanceType<typeof Resvg>) => Result,
  ): Result {
    const drawing = new Resvg(markup, { font: { defaultFontSize: DEFAULT_FONT_SIZE, fontBuffers } });
    const result = work(drawing);
    drawing.free();
    return result;
  }
  return {
    render: (markup, fonts) =>
      withDrawing(markup, fonts, (drawing) => {
        const image = drawing.render();
        const { pixels } = image;
        image.free();
        return pixels;
      }),
    simplify: (markup, fonts) => withDrawing(markup, fonts, (drawing) => drawing.toString()),
  };
}
