import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';

/**
 * A change to a library's WebAssembly, for a setting that its wrapper fixes and offers no way to choose. Both
 * are instructions in hexadecimal, of the same length. A package that needs one is pinned to its exact version.
 */
export interface Amendment {
  readonly from: string;
  readonly to: string;
}

export const locatePackageFile = (specifier: string): string =>
  createRequire(import.meta.url).resolve(specifier);

const bytesOf = (hex: string): Buffer => Buffer.from(hex.replaceAll(' ', ''), 'hex');

/** Compiles a package's binary. It refuses one in which an amendment has not exactly one place. */
export async function compileBinary(
  path: string,
  amendments: readonly Amendment[] = [],
): Promise<WebAssembly.Module> {
  const binary = await readFile(path);
  for (const { from, to } of amendments) {
    const at = binary.indexOf(bytesOf(from));
    if (at < 0 || at !== binary.lastIndexOf(bytesOf(from)))
      throw new Error(`${path} is not the version that package.json names.`);
    binary.set(bytesOf(to), at);
  }
  return WebAssembly.compile(binary);
}
