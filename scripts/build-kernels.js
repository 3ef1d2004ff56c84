// Compiles each index.ts of the AssemblyScript kernels into a module of its own, and writes the list of
// the modules and the TypeScript types of their exports.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { buildIfStale, sourcesIn } from './stale.js';

const SOURCES = 'src/kernels';
const OUTPUT = 'dist/kernels';
const TYPES = 'workspace/kernels.generated.d.ts';

/** The modules share one memory, so each has a slot of its own there for its tables and scratch space. */
const SLOT_BYTES = 256 * 1024;
/** Binaryen takes the addresses below this to be unused, and then folds more offsets into loads. */
const FIRST_ADDRESS = 1024;

const FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'],
  ...['--importMemory', '--noExportMemory', '--bindings', 'raw', '--outFile', 'module.wasm'],
  // Keeps function names, for profiles.
  ...(process.env.KERNEL_NAMES ? ['--debug'] : []),
];

/** Added to every module, to tell where its slot's contents end. */
const STATICS_END = { file: 'statics-end.ts', code: 'export const staticsEnd: usize = __heap_base;' };

/** A decorator on a function is not TypeScript, so the sources spell it as a comment that linters accept. */
function readSource(name, folder) {
  if (name === STATICS_END.file) return STATICS_END.code;
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, 'utf8').replaceAll(/^( *)\/\/ @inline$/gm, '$1@inline') : null;
}

/** A file, and all that it imports. */
function withImports(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/ from '(\..*?)';$/gm))
    withImports(join(dirname(file), `${path}.ts`), found);
  return found;
}

function staticsEndOf(binary, start) {
  const memory = new WebAssembly.Memory({ initial: Math.ceil((start + 16 * SLOT_BYTES) / 65_536) });
  return new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } }).exports.staticsEnd
    .value;
}

async function compile(entry, name, start) {
  const { main } = await import('assemblyscript/asc');
  const files = new Map();
  const { error } = await main([entry, STATICS_END.file, ...FLAGS, '--memoryBase', String(start)], {
    stderr: process.stderr,
    readFile: readSource,
    writeFile: (file, contents) => void files.set(file, contents),
  });
  if (error) throw error;
  const end = staticsEndOf(files.get('module.wasm'), start);
  if (end - start > SLOT_BYTES)
    throw new Error(`${entry} has ${end - start} bytes of static data; a module may have ${SLOT_BYTES}.`);
  const types = [...files.get('module.d.ts').matchAll(/export function (\w+)(\(.*\)): (.*);/g)].map(
    ([, kernel, parameters, result]) => [kernel, `${parameters} => ${result}`],
  );
  writeFileSync(join(OUTPUT, `${name}.wasm`), files.get('module.wasm'));
  return { name, start, end, types };
}

async function buildModule(entry, slot) {
  const name = relative(SOURCES, dirname(entry)).replaceAll(sep, '-');
  const start = FIRST_ADDRESS + slot * SLOT_BYTES;
  const facts = `dist/.stamps/kernels-${name}.json`;
  await buildIfStale(
    {
      name: `kernels-${name}`,
      sources: [...withImports(entry), 'scripts/build-kernels.js'],
      settings: [start, ...FLAGS].join(),
      output: join(OUTPUT, `${name}.wasm`),
    },
    async () => writeFileSync(facts, JSON.stringify(await compile(entry, name, start))),
  );
  return JSON.parse(readFileSync(facts, 'utf8'));
}

/** Other processes may be reading the file, so it is left alone if it is right. */
function writeIfChanged(path, text) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

export async function buildKernels() {
  for (const folder of [OUTPUT, 'dist/.stamps']) mkdirSync(folder, { recursive: true });
  const modules = [];
  for (const entry of sourcesIn(SOURCES).filter((file) => basename(file) === 'index.ts'))
    modules.push(await buildModule(entry, modules.length));

  const types = modules.flatMap((module) => module.types);
  const repeated = types.find(([kernel], index) => types.findIndex(([other]) => other === kernel) < index);
  if (repeated) throw new Error(`Two modules export a kernel called ${repeated[0]}.`);
  const members = types.map(([kernel, type]) => `  ${kernel}: ${type};\n`).join('');
  for (const root of ['src', 'dist'])
    writeIfChanged(join(root, TYPES), `export interface Kernels {\n${members}}\n`);
  const list = modules.map(({ types, ...module }) => ({
    ...module,
    kernels: types.map(([kernel]) => kernel),
  }));
  writeIfChanged(join(OUTPUT, 'modules.json'), JSON.stringify(list));
}
