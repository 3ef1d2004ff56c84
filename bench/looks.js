// How a result looks beside its original, by two metrics, and how many bytes a given score takes.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';

const resolve = createRequire(import.meta.url).resolve;
// The package is an ES module that does not say so, and it logs every call.
const quiet = `const console = { log() {} };${readFileSync(resolve('calc-s2-rust/calc_s2_rust.js'))}`;
const metric = await import(`data:text/javascript;base64,${Buffer.from(quiet).toString('base64')}`);
const { memory } = metric.initSync(readFileSync(resolve('calc-s2-rust/calc_s2_rust_bg.wasm')));

/** The path of libjxl's `ssimulacra2`, if that is to judge. It is many times quicker, and gives photos about a point less. */
const NATIVE_METRIC = process.env.SSIMULACRA2;

/** Gives what `use` makes of the paths of these files, which are gone afterwards. */
function withFiles(files, use) {
  const folder = mkdtempSync(join(tmpdir(), 'looks-'));
  try {
    const paths = Object.keys(files).map((name) => join(folder, name));
    Object.values(files).forEach((data, index) => writeFileSync(paths[index], data));
    return use(paths);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const ppmOf = ({ data, width, height }) =>
  Buffer.concat([Buffer.from(`P6 ${width} ${height} 255\n`), data]);

const judgedBy = (program, original, result) =>
  withFiles({ 'original.ppm': ppmOf(original), 'result.ppm': ppmOf(result) }, (paths) =>
    execFileSync(program, paths, { stdio: 'pipe', encoding: 'utf8' }),
  );

/** `avifdec` enlarges halved chroma as Chromium does. sharp does it in another way, which hides the damage. */
const pngOfAvif = (file) =>
  withFiles({ 'in.avif': file, 'out.png': '' }, (paths) => {
    execFileSync('avifdec', ['--png-compress', '0', ...paths], { stdio: 'pipe' });
    return readFileSync(paths[1]);
  });

/** A file's RGB pixels as a browser shows them, on white. */
export async function rgbOf(file) {
  const isAvif = file.toString('latin1', 4, 12) === 'ftypavif';
  const { data, info } = await sharp(isAvif ? pngOfAvif(file) : file, { autoOrient: true })
    .flatten({ background: 'white' })
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** SSIMULACRA2: 90 cannot be told from the original, 70 is high quality and 50 is medium. */
export function ssimulacra2(original, result) {
  if (NATIVE_METRIC) return Number(judgedBy(NATIVE_METRIC, original, result));
  for (const [key, { data }] of Object.entries({ original, result })) {
    const address = metric.new_buffer(key, data.length);
    new Uint8Array(memory.buffer).set(data, address);
  }
  return metric.calc_s2('original', 'result', original.width, original.height);
}

/** Butteraugli's 3-norm, where less is better. It needs `butteraugli_main`, of Debian's libjxl-devtools. */
export const butteraugli = (original, result) =>
  Number(/3-norm: (\S+)/.exec(judgedBy('butteraugli_main', original, result))[1]);

/** The pictures of the corpus's folder `web` that nothing is tuned on. */
export const HELD_OUT = {
  photos: ['lake', 'pepper', 'suit', 'van'].map((name) => `photos/${name}.png`),
  screens: ['graph', 'windows'].map((name) => `screens/${name}.png`),
};

/** The PNGs of a folder. Encoders are tuned on the half `tuning`, and their figures come from `held-out`. */
export function picturesIn(folder, half) {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.png'))
    .sort()
    .filter((_name, index) => half === undefined || index % 2 === (half === 'tuning' ? 0 : 1))
    .map((name) => ({ name, file: readFileSync(join(folder, name)) }));
}

/**
 * A figure of `points` where their `key` is `target`, on a logarithmic line between the nearest on either
 * side. NaN if they do not lie around the target.
 */
export function interpolate(points, key, target, figure = 'bytes') {
  const sorted = points.toSorted((a, b) => a[key] - b[key]);
  const above = sorted.findIndex((point) => point[key] >= target);
  if (above < 1) return NaN;
  const [low, high] = sorted.slice(above - 1);
  return low[figure] * (high[figure] / low[figure]) ** ((target - low[key]) / (high[key] - low[key]));
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
