import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type * as Library from '@resvg/resvg-wasm';
import { corrupt } from '../../../image/errors.js';
import { locatePackageFile, type Rgba } from '../../../library-codecs/emscripten.js';
import { loadFonts } from './fonts.js';

// Runs isolated. This build of resvg has no access to files or the network, so nothing that a drawing names is read.

const MAX_KEPT_PIXELS = 1 << 23;

let library: Promise<typeof Library> | undefined;
let fonts: ReturnType<typeof loadFonts> | undefined;

/** The package keeps its instance in a variable, so a fresh one takes a fresh copy of its script. */
async function instantiate(): Promise<typeof Library> {
  const path = locatePackageFile('@resvg/resvg-wasm');
  const require = createRequire(import.meta.url);
  Reflect.deleteProperty(require.cache, path);
  const fresh = require(path) as typeof Library;
  await fresh.initWasm(await readFile(locatePackageFile('@resvg/resvg-wasm/index_bg.wasm')));
  return fresh;
}

function unpremultiply(data: Uint8Array): Uint8Array {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha === 0 || alpha === 255) continue;
    for (let channel = at; channel < at + 3; channel++)
      data[channel] = Math.min((data[channel] * 255) / alpha + 0.5, 255);
  }
  return data;
}

export async function decode(markup: string): Promise<Rgba> {
  const { Resvg } = await (library ??= instantiate());
  try {
    const font = /<(\w+:)?text[\s>]/.test(markup) ? (fonts ??= loadFonts()) : { fontBuffers: [] };
    const drawing = new Resvg(markup, { font: { defaultFontSize: 16, ...font } });
    const image = drawing.render();
    const { width, height, pixels } = image;
    image.free();
    drawing.free();
    if (width * height > MAX_KEPT_PIXELS) library = undefined;
    return { width, height, data: unpremultiply(pixels) };
  } catch (error) {
    const trapped = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    if (trapped) library = undefined;
    // The library's positions count our outer element too, so they would mislead.
    const reason = trapped
      ? 'it is too complex'
      : (error as Error).message.replace(/ at \d+:\d+/, '').slice(0, 200);
    throw corrupt(`The SVG cannot be drawn: ${reason}.`);
  }
}
