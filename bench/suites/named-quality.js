import { transform } from '../../dist/index.js';
import { mean } from '../calibration/fit.js';
import { median } from '../load.js';
import { rgbOf, ssimulacra2 } from '../looks.js';
import { table } from '../report.js';

const SCORES = { low: 60, medium: 72, high: 82 };
const TOLERANCE = 6;
/** The number that gives a typical photo the score of `medium`. */
const LIKE_MEDIUM = { jpeg: 64, webp: 63, avif: 58, jxl: 66 };
const TIMED_ROUNDS = 3;

const written = async (file, query) => (await transform(file, query)).toBuffer();

/** sharp reads no JPEG XL. */
const shown = async (file, format) =>
  rgbOf(format === 'jxl' ? await written(file, 'format=png&effort=0') : file);

async function cpuTime(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return user + system;
}

/** The CPU time under `medium`, over that under a number. */
async function costOf(files, query, format) {
  const ratios = [];
  for (let round = 0; round < TIMED_ROUNDS; round++) {
    const times = [0, 0];
    for (const file of files) {
      for (const [index, quality] of ['medium', LIKE_MEDIUM[format]].entries())
        times[index] += await cpuTime(() => written(file, `${query}&q=${quality}`));
    }
    ratios.push(times[0] / times[1]);
  }
  return median(ratios);
}

/** How near `q=low`, `medium` and `high` come to their scores. Each of `sizes` is a label, a query and its files. */
export async function namedQuality(sizes) {
  const row = table(
    `Named qualities: the mean score, and how many pictures are within ${TOLERANCE} of the aim.`,
    ...['Format', 'Size'],
    ...Object.entries(SCORES).map(([name, score]) => `${name}, ${score}`),
    'CPU time over that of a number',
  );
  for (const [label, sizing, files] of sizes) {
    const originals = [];
    for (const file of files)
      originals.push(await rgbOf(await written(file, `${sizing}format=png&effort=0`)));
    for (const format of Object.keys(LIKE_MEDIUM)) {
      const query = `${sizing}format=${format}`;
      const cells = [];
      for (const [name, aim] of Object.entries(SCORES)) {
        const scores = [];
        for (const [index, file] of files.entries())
          scores.push(
            ssimulacra2(originals[index], await shown(await written(file, `${query}&q=${name}`), format)),
          );
        const near = scores.filter((score) => Math.abs(score - aim) <= TOLERANCE);
        cells.push(`${mean(scores).toFixed(1)} (${near.length} of ${scores.length})`);
      }
      row(format, label, ...cells, (await costOf(files.slice(0, 6), query, format)).toFixed(2));
    }
  }
}
