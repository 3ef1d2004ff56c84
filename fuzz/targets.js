import { readdirSync } from 'node:fs';
import {
  BUILT_IN,
  ByteReader,
  corrupt,
  DEFAULT_LIMITS,
  drain,
  parseQuery,
  readWav,
  runCarve,
  runInfo,
  runTransform,
} from '../dist/internals.js';
import { dialectTargets } from './dialects.js';
import { mutateBytes, mutateRiff, mutateText } from './mutate.js';
import { HEIGHT, rgb, rgba, WAV, WIDTH } from './seeds.js';

/**
 * A target for each module in files/, which exports `seeds` and perhaps a `mutate` that knows their structure,
 * more `queries`, and `isolated` if parsers of our own run beside its library.
 */
const FILES = {};
for (const file of readdirSync(new URL('files', import.meta.url)).sort())
  FILES[file.replace(/\.js$/, '')] = await import(`./files/${file}`);

const HOST = {
  limits: {
    ...DEFAULT_LIMITS,
    maxPixels: 1 << 18,
    maxOutputPixels: 1 << 16,
    maxFrames: 20,
    maxJobMemory: 96 << 20,
  },
  openInput: () => [rgba],
  // It is our own parsers that are under test, up to the point where they would call a library.
  isolate: () => Promise.reject(corrupt('A library was called.')),
};

const RECIPES = [
  'format=pam',
  'format=pam&lenient',
  'format=jpeg&w=7',
  'format=pam&scale=0.05',
  'format=pam&scale=0.13',
  'format=jpeg&crop=3,9,5,5',
  'format=png&metadata=keep',
  'format=jpeg&metadata=copyright',
  'format=pam&frame=2',
  'format=tiff&w=4',
].map((query) => parseQuery(query).recipe);

const QUERIES = [
  ...BUILT_IN.operations.map(({ name, example = '' }) => `ops=${name}(${encodeURIComponent(example)})`),
  'w=9&h=7&fit=contain&gravity=0.3x0.6&filter=mitchell&dpr=2&bg=f008',
  'w=9&h=4&fit=cover&gravity=smart&frames=0-2',
  'ops=resize(scale=2,weight=sin(x),support=7,spread=1.5,linear=true),normalize()',
  'curve=clamp(4*(x-0.5)^2/log(x),0,1),channel=1',
  'composite=logo,x=1,y=2,scale=0.5,opacity=0.5,tile=true',
  'blur=4,radius=3&sharpen=1,amount=2&rotate=7',
];
const OUTPUTS = [
  'format=pam&maxval=7',
  'format=png&depth=4&colors=9',
  'format=jpeg&q=7&progressive&maxbytes=900',
  'format=gif&colors=4',
  'format=tiff&dpi=9',
  'format=bmp&dpi=9',
  'format=eps&dpi=9&title=a',
  'format=txt',
  'format=pbm&plain&recipe',
];

async function transform(recipe, input, host = HOST) {
  await drain((await runTransform({ recipe, input }, host)).body);
}

function inPieces(file, { below }) {
  const cut = below(file.length);
  return [file.subarray(0, cut), file.subarray(cut)];
}

function mutated(name, choose) {
  const { seeds, mutate = mutateBytes } = FILES[name];
  return (choose.below(3) ? mutate : mutateBytes)(choose.pick(seeds), choose);
}

function fileTarget(name) {
  const { queries = [], isolated } = FILES[name];
  const recipes = [...RECIPES, ...queries.map((query) => parseQuery(query).recipe)];
  const host = isolated ? { ...HOST, isolate: undefined } : HOST;
  return (choose) => {
    const input = inPieces(mutated(name, choose), choose);
    return choose.below(5)
      ? transform(choose.pick(recipes), input, host)
      : runInfo(input, choose.pick(['header', 'full']), HOST);
  };
}

/** Each runs one case, made from the choices that it is given. */
export const TARGETS = {
  ...Object.fromEntries(Object.keys(FILES).map((name) => [name, fileTarget(name)])),
  ...(await dialectTargets({ width: WIDTH, height: HEIGHT }, HOST.limits, (recipe) =>
    transform(recipe, [rgba]),
  )),
  carve: (choose) =>
    drain(
      runCarve(
        [Buffer.alloc(choose.below(99), 0xff), mutated('jpeg', choose), mutated('jpeg', choose)],
        HOST,
      ),
    ),
  wav: async (choose) =>
    drain((await readWav(new ByteReader([choose.pick([mutateBytes, mutateRiff])(WAV, choose)]))).samples),
  query(choose) {
    const parts = [choose.pick(QUERIES), choose.pick(OUTPUTS)];
    const changed = choose.below(4) ? 0 : 1;
    const { recipe } = parseQuery(parts.with(changed, mutateText(parts[changed], choose)).join('&'), HOST);
    if (parseQuery(recipe.canonical, HOST).recipe.canonical !== recipe.canonical)
      throw new Error(`${recipe.canonical} is not stable.`);
    return transform(recipe, [
      choose.pick([rgb, rgba, FILES.jpeg.seeds[0], FILES.png.seeds[2], FILES.gif.seeds[0]]),
    ]);
  },
};
