import { createRequire } from 'node:module';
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

/**
 * The built-in catalog with what the modules export: operations and formats, or arrays of them.
 * Every thread loads the plugins for itself.
 */
export async function loadCatalog(pluginPaths: readonly string[]): Promise<Catalog> {
  let catalog = BUILT_IN;
  for (const path of pluginPaths) {
    try {
      const exports = (await import(locate(path))) as Record<string, unknown>;
      catalog = extendCatalog(catalog, [...new Set(Object.values(exports).flat())]);
    } catch (error) {
      const [reason] = (error instanceof Error ? error.message : String(error)).split('\n');
      throw new Error(`SCANLINE_PLUGINS: cannot load ${path}: ${reason}`, { cause: error });
    }
  }
  return catalog;
}
