import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type * as Library from '@resvg/resvg-wasm';
import { locatePackageFile } from '../../../library-codecs/emscripten.js';
import { DEFAULT_FONT_SIZE } from '../viewport.js';

// This build of resvg has no access to files or the network. Its instance is kept from one drawing to the next:
// it is safe Rust, which reads no memory that it has not written, and every layer starts as zeros.

export interface Resvg {
  /** RGBA with premultiplied alpha. */
  render(markup: string, fonts: Uint8Array[]): Uint8Array;
  /** The same drawing with nothing but groups and paths. */
  simplify(markup: string, fonts: Uint8Array[]): string;
}

let compiled: Promise<WebAssembly.Module> | undefined;
let library: Promise<typeof Library> | undefined;

/** The package keeps its instance in a variable, so a fresh one takes a fresh copy of its script. */
async function instantiate(): Promise<typeof Library> {
  const path = locatePackageFile('@resvg/resvg-wasm');
  const require = createRequire(import.meta.url);
  Reflect.deleteProperty(require.cache, path);
  const fresh = require(path) as typeof Library;
  compiled ??= readFile(locatePackageFile('@resvg/resvg-wasm/index_bg.wasm')).then((bytes) =>
    WebAssembly.compile(bytes),
  );
  await fresh.initWasm(compiled);
  return fresh;
}

/** After a trap, or a drawing that has made its memory large. */
export function dropResvg(): void {
  library = undefined;
}

export async function loadResvg(): Promise<Resvg> {
  const { Resvg } = await (library ??= instantiate());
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
