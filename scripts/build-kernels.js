// Compiles the AssemblyScript kernels into one module, and writes the TypeScript types of its exports.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const KERNEL_SOURCES = 'src/kernels/assembly';
export const KERNEL_TYPES = 'src/kernels/exports.generated.d.ts';
const OUTPUT = 'dist/kernels';

const FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'],
  ...['--importMemory', '--noExportMemory', '--bindings', 'raw', '--outFile', 'kernels.wasm'],
  // Keeps function names, for profiles.
  ...(process.env.KERNEL_NAMES ? ['--debug'] : []),
];

/** A decorator on a function is not TypeScript, so the sources spell it as a comment that linters accept. */
function readSource(name, folder) {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, 'utf8').replaceAll(/^( *)\/\/ @inline$/gm, '$1@inline') : null;
}

function typesOf(bindings) {
  const functions = [...bindings.matchAll(/export function (\w+)(\(.*\)): (.*);/g)].map(
    ([, name, parameters, result]) => `  ${name}: ${parameters} => ${result};\n`,
  );
  return `export interface Kernels {\n${functions.join('')}}\n`;
}

/** Every file directly in the sources' folder is an entry point; its subfolders hold what they import. */
export async function buildKernels() {
  const { main } = await import('assemblyscript/asc');
  const entries = readdirSync(KERNEL_SOURCES).filter((name) => name.endsWith('.ts'));
  const files = new Map();
  const { error } = await main([...entries.map((name) => `${KERNEL_SOURCES}/${name}`), ...FLAGS], {
    stderr: process.stderr,
    readFile: readSource,
    writeFile: (name, contents) => void files.set(name, contents),
  });
  if (error) throw error;
  const types = typesOf(files.get('kernels.d.ts'));
  mkdirSync(OUTPUT, { recursive: true });
  writeFileSync(join(OUTPUT, 'kernels.wasm'), files.get('kernels.wasm'));
  writeFileSync(join(OUTPUT, 'exports.generated.d.ts'), types);
  writeFileSync(KERNEL_TYPES, types);
}
