import { transformed } from './engine.js';
import { visibleRgba } from './frames.js';
import { RAW_CATALOG, readRaw } from './raw.js';

/** What the engine makes of a file, as 8-bit RGBA. */
export async function decodedRgba(file, query = '') {
  const image = readRaw(await transformed(file, `format=raw&${query}`, { catalog: RAW_CATALOG }));
  const data = image.data instanceof Float32Array ? image.data.map((value) => value * 255) : image.data;
  return visibleRgba({ ...image, data });
}
