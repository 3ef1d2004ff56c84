// node bench/calibration/main.js CORPUS [--only pattern] [--scores file.json]
//
// Fits what named qualities rest on, and rewrites each encoder's calibration.ts. Run it after changing how an
// encoder quantises. Scores are kept in the file that --scores names, and those that it has are not measured again.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { format as prettify, resolveConfig } from 'prettier';
import { defineFormat, transform } from '../../dist/index.js';
import { adaptAvif, drain } from '../../dist/internals.js';
import { ppmOf, rgbOf, ssimulacra2 } from '../looks.js';
import { table } from '../report.js';
import { mean, regress, unseenError } from './fit.js';
import { calibrationPictures, drawnPictures } from './pictures.js';

const AVIF_QUALITIES = [1, 25, 42, 55, 70, 86, 100];

/** For each format: the names of its tables, with their query, the qualities that they have a row for, and their pictures. */
const TABLES = {
  webp: { WEBP: ['', [1, 25, 55, 75, 85, 93, 100], 'all'] },
  avif: {
    AVIF_420: ['subsampling=420', AVIF_QUALITIES, 'undrawn'],
    AVIF_444: ['subsampling=444', AVIF_QUALITIES, 'undrawn'],
    AVIF_DRAWN: ['', AVIF_QUALITIES, 'drawn'],
  },
  jxl: { JXL: ['', [1, 35, 60, 75, 87], 'all'] },
};
const JPEG_QUALITIES = [1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 85, 90, 95, 100];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', default: '' }, scores: { type: 'string' } },
});
const only = new RegExp(values.only);
const known = values.scores && existsSync(values.scores) ? JSON.parse(readFileSync(values.scores)) : {};

const written = async (input, query, options) => (await transform(input, query, options)).toBuffer();

/** What the engine tells an encoder of the picture: its `MEASURES` in order, and whether AVIF takes it as drawn. */
async function measuresOf(pixels) {
  let seen;
  const qualityFor = (detail) => {
    const { grain, darkGrain, sharpness, busyness, colourEdges, smallness } = detail;
    seen = {
      measures: [grain, darkGrain, sharpness, busyness, colourEdges, smallness],
      drawn: adaptAvif(detail, {}).drawn,
    };
    return 1;
  };
  async function* encode(bands) {
    await drain(bands);
    yield Uint8Array.of(0);
  }
  const plan = () => ({ layout: 'planar', subsampling: { x: 1, y: 1 }, memory: 0, encode });
  const encoder = {
    alpha: false,
    animation: false,
    lossy: true,
    looks: () => ({ quality: 1, qualityFor }),
    plan,
  };
  const plugins = [defineFormat({ name: 'measures', mime: 'application/octet-stream', encoder })];
  await written(ppmOf(pixels), 'format=measures&q=medium', { plugins });
  return seen;
}

async function scoresOf(pictures, query) {
  const scores = (known[query] ??= {});
  for (const { name, pixels } of pictures) {
    if (name in scores) continue;
    const file = await written(ppmOf(pixels), query);
    const shown = query.includes('jxl') ? await written(file, 'format=png&effort=0') : file;
    scores[name] = ssimulacra2(pixels, await rgbOf(shown));
  }
  if (values.scores) writeFileSync(values.scores, JSON.stringify(known));
  return pictures.map(({ name }) => scores[name]);
}

async function measured(pictures) {
  const all = [];
  for await (const picture of pictures) all.push({ ...picture, ...(await measuresOf(picture.pixels)) });
  return all;
}

const folder = positionals[0] ?? process.env.CORPUS_DIR;
const all = await measured(calibrationPictures(folder));
const SETS = {
  all,
  undrawn: all.filter(({ drawn }) => !drawn),
  drawn: [...all, ...(await measured(drawnPictures(folder)))].filter(({ drawn }) => drawn),
};

const rounded = (numbers, digits) => numbers.map((number) => Number(number.toFixed(digits)));
const row = table(
  'Errors are root mean squares, each picture being left out of its own fit.',
  ...['Table', 'Pictures', 'Quality', 'Mean score', 'Error of the mean', 'Error with the measures'],
);

async function calibrate(name, query, qualities, pictures) {
  const [measures, sources] = ['measures', 'source'].map((key) => pictures.map((picture) => picture[key]));
  const calibration = { typical: [], rows: [] };
  for (const quality of qualities) {
    const scores = await scoresOf(pictures, `${query}&q=${quality}`);
    const { typical, score, slopes } = regress(measures, scores);
    calibration.typical = rounded(typical, 4);
    calibration.rows.push(rounded([quality, score, ...slopes], 1));
    const errors = [measures.map(() => []), measures].map((used) => unseenError(used, scores, sources));
    row(name, pictures.length, quality, ...rounded([score, ...errors], 1));
  }
  return `export const ${name}: Calibration = ${JSON.stringify(calibration)};`;
}

for (const [format, tables] of Object.entries(TABLES).filter(([name]) => only.test(name))) {
  const parts = [
    `// Written by bench/calibration/main.js.\nimport type { Calibration } from '../../../image/calibration.js';`,
  ];
  for (const [name, [query, qualities, set]] of Object.entries(tables))
    parts.push(await calibrate(name, `format=${format}${query && '&'}${query}`, qualities, SETS[set]));
  const path = new URL(`../../src/formats/${format}/write/calibration.ts`, import.meta.url);
  writeFileSync(
    path,
    await prettify(parts.join('\n\n'), { ...(await resolveConfig(path)), parser: 'typescript' }),
  );
}

if (only.test('jpeg')) {
  const photos = all.filter(({ graphic }) => !graphic);
  const scale = [];
  for (const quality of JPEG_QUALITIES)
    scale.push(rounded([quality, mean(await scoresOf(photos, `format=jpeg&q=${quality}`))], 1));
  console.log(`\nFor src/engine/writing/jpeg-scale.ts: ${JSON.stringify(scale)}`);
}
