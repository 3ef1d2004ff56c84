import { existsSync, readFileSync } from 'node:fs';
import type { Kernels } from './kernels.generated.js';

/** The path holds from src/ and from dist/. */
const FOLDER = new URL('../../dist/kernels/', import.meta.url);

/** The kernels of one subject, as the build lists them. */
interface KernelModule {
  readonly name: string;
  readonly kernels: readonly (keyof Kernels)[];
  /** Where its tables and scratch space lie in a workspace. */
  readonly start: number;
  readonly end: number;
  compiled?: WebAssembly.Module;
}

let listed: readonly KernelModule[] | undefined;

const allModules = (): readonly KernelModule[] =>
  (listed ??= JSON.parse(readFileSync(new URL('modules.json', FOLDER), 'utf8')) as KernelModule[]);

const fileOf = (module: string): URL => new URL(`${module}.wasm`, FOLDER);

/** Of the result, only the module's own kernels are there. */
function instantiate(module: KernelModule, memory: WebAssembly.Memory): Kernels {
  module.compiled ??= new WebAssembly.Module(readFileSync(fileOf(module.name)));
  return new WebAssembly.Instance(module.compiled, { env: { memory } }).exports as unknown as Kernels;
}

/** A packager may leave a module's file out. */
export const isInstalled = (module: string): boolean => existsSync(fileOf(module));

/**
 * All kernels over one memory. A module is compiled when one of its kernels is first named in the thread,
 * and instantiated when one is first named here, so nobody pays for a codec that they never use.
 */
export class KernelSet {
  readonly kernels = {} as Kernels;
  /** The first address after every module's static data. */
  readonly heapBase: number;

  /** The static data of the instantiated modules as it was at the start, since some of it is scratch space. */
  private readonly statics: { readonly start: number; readonly data: Uint8Array }[] = [];

  constructor(private readonly memory: WebAssembly.Memory) {
    const modules = allModules();
    this.heapBase = Math.max(...modules.map(({ end }) => end));
    for (const module of modules) {
      for (const name of module.kernels)
        Object.defineProperty(this.kernels, name, { configurable: true, get: () => this.load(module)[name] });
    }
  }

  /** Takes back all that the kernels have written to their static data. */
  reset(): void {
    for (const { start, data } of this.statics) new Uint8Array(this.memory.buffer).set(data, start);
  }

  private load(module: KernelModule): Kernels {
    const { memory, kernels } = this;
    const { start, end } = module;
    const exports = instantiate(module, memory);
    for (const name of module.kernels) Object.defineProperty(kernels, name, { value: exports[name] });
    this.statics.push({ start, data: new Uint8Array(memory.buffer).slice(start, end) });
    return kernels;
  }
}
