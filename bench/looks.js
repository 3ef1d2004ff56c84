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

/** A file's RGB pixels, on white. */
export async function rgbOf(file) {
  const { data, info } = await sharp(file, { autoOrient: true })
    .flatten({ background: 'white' })
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** SSIMULACRA2: 90 cannot be told from the original, 70 is high quality and 50 is medium. */
export function ssimulacra2(original, result) {
  for (const [key, { data }] of Object.entries({ original, result })) {
    const address = metric.new_buffer(key, data.length);
    new Uint8Array(memory.buffer).set(data, address);
  }
  return metric.calc_s2('original', 'result', original.width, original.height);
}

/** Butteraugli's 3-norm, where less is better. It needs `butteraugli_main`, of Debian's libjxl-devtools. */
export function butteraugli(original, result) {
  const folder = mkdtempSync(join(tmpdir(), 'looks-'));
  try {
    const paths = [original, result].map(({ data, width, height }, index) => {
      const path = join(folder, `${index}.ppm`);
      writeFileSync(path, Buffer.concat([Buffer.from(`P6 ${width} ${height} 255\n`), data]));
      return path;
    });
    return Number(/3-norm: (\S+)/.exec(execFileSync('butteraugli_main', paths, { stdio: 'pipe' }))[1]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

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
