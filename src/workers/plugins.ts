import { createRequire, register } from 'node:module';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUILT_IN, type Catalog } from '../engine/catalog.js';
import { extendCatalog } from '../query/extend-catalog.js';

/** A file, from the working directory, or else a package installed there. */
function locate(path: string): string {
  if (path.startsWith('file:')) return path;
  return pathToFileURL(existsSync(path) ? resolve(path) : createRequire(resolve('index.js')).resolve(path))
    .href;
}

/** The path holds from src/ and from dist/. */
const OURSELVES = new URL('../../dist/index.js', import.meta.url).href;

const RESOLVE_OURSELVES = `export const resolve = (name, context, next) =>
  next(name === 'scanline' ? ${JSON.stringify(OURSELVES)} : name, context);`;

let isRegistered = false;

/** Lets a plugin outside any project import `scanline`. The hook costs a thread, so others do without it. */
function offerOurselvesTo(plugin: string): void {
  try {
    createRequire(plugin).resolve('scanline');
  } catch {
    if (!isRegistered) register(`data:text/javascript,${encodeURIComponent(RESOLVE_OURSELVES)}`);
    isRegistered = true;
  }
}

/**
 * The built-in catalog with what the modules export: operations and formats, or arrays of them.
 * Every thread loads the plugins for itself.
 */
export async function loadCatalog(pluginPaths: readonly string[]): Promise<Catalog> {
  let catalog = BUILT_IN;
  for (const path of pluginPaths) {
    try {
      const url = locate(path);
      offerOurselvesTo(url);
      const exports = (await import(url)) as Record<string, unknown>;
      catalog = extendCatalog(catalog, [...new Set(Object.values(exports).flat())]);
    } catch (error) {
      const [reason] = (error instanceof Error ? error.message : String(error)).split('\n');
      throw new Error(`SCANLINE_PLUGINS: cannot load ${path}: ${reason}`, { cause: error });
    }
  }
  return catalog;
}
