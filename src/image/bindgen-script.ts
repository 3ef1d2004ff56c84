import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';

/**
 * Globals that the script finds undefined. The registry would keep a dropped instance's memory through a collection,
 * so the caller frees the library's objects or drops the instance. Naming the others makes Node load its HTTP client.
 */
const WITHHELD = ['FinalizationRegistry', 'Request', 'Response'];

/**
 * A wasm-bindgen package keeps its one instance in a variable, so a fresh instance takes a fresh run of its CommonJS
 * script. This gives a function that makes such a run, with `engine` as its `WebAssembly`, and returns its exports.
 */
export function bindgenScript<Library>(filename: string): (engine?: object) => Library {
  const names = ['module', 'exports', 'require', '__dirname', '__filename', 'WebAssembly', ...WITHHELD];
  const script = compileFunction(readFileSync(filename, 'utf8'), names, { filename }) as (
    ...values: unknown[]
  ) => void;
  const require = createRequire(filename);
  return (engine = WebAssembly) => {
    const module = { exports: {} };
    script(module, module.exports, require, dirname(filename), filename, engine);
    return module.exports as Library;
  };
}
