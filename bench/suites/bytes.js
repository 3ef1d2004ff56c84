import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { bytesAgainstTime } from '../chart.js';
import { alternate, send, transformCall } from '../load.js';
import { butteraugli, geometricMean, interpolate, picturesIn, rgbOf, ssimulacra2 } from '../looks.js';
import { table } from '../report.js';
import { withBoth } from '../servers.js';
import { namedQuality } from './named-quality.js';

const SCORES = [60, 70, 82];
const TIMED_SCORE = 70;
const MAX_QUALITY = 100;
const THUMBNAIL = 200;
/** The metric is slow, so a quick run compares encoders on the middle of every third photo. */
const QUICK = { every: 3, side: 384 };

/** Family, label, query, and qualities that give about the lowest score, the middle and the highest. */
const ENCODERS = [
  ['sharp JPEG', 'plain', 'format=jpeg', [35, 62, 88]],
  ['sharp JPEG', 'mozjpeg', 'format=jpeg&mozjpeg=true', [40, 65, 90]],
  ['sharp WebP', 'default', 'format=webp', [45, 75, 90]],
  ['sharp AVIF', 'effort 0', 'format=avif&effort=0&subsampling=420', [40, 55, 80]],
  ['sharp AVIF', 'effort 1', 'format=avif&effort=1&subsampling=420', [40, 55, 80]],
  ['sharp AVIF', 'default', 'format=avif', [40, 55, 75]],
  ['Scanline JPEG', 'by looks', 'format=jpeg', ['low', 'medium', 'high']],
  ['Scanline WebP', 'default', 'format=webp', [45, 75, 90]],
  ['Scanline AVIF', 'effort 0', 'format=avif&effort=0', [45, 60, 82]],
  ['Scanline AVIF', 'default', 'format=avif', [45, 60, 82]],
  ['Scanline AVIF', 'effort 5', 'format=avif&effort=5', [45, 60, 82]],
  ['Scanline AVIF', 'effort 8', 'format=avif&effort=8', [45, 60, 82]],
].map(([family, label, query, qualities]) => ({
  family,
  label,
  query,
  qualities,
  name: `${family}, ${label}`,
}));

/** What each of ours is held against. The first encoder is the yardstick for all. */
const RIVALS = {
  'Scanline JPEG, by looks': 'sharp JPEG, mozjpeg',
  'Scanline WebP, default': 'sharp WebP, default',
  'Scanline AVIF, default': 'sharp AVIF, effort 1',
  'Scanline AVIF, effort 8': 'sharp AVIF, default',
};

/** Encodes a picture at enough qualities to lie around every score. */
async function curveOf(port, { name, query, qualities }, { input, original }) {
  const points = [];
  async function add(quality) {
    const call = transformCall(`${query}&q=${quality}`, input);
    const file = await send(port, call);
    const pixels = await rgbOf(file);
    points.push({ quality, call, pixels, bytes: file.length, score: ssimulacra2(original, pixels) });
  }
  for (const quality of qualities) await add(quality);
  const numbered = typeof qualities[0] === 'number';
  const reaches = (test) => points.some(({ score }) => test(score));
  for (let low = qualities[0]; numbered && low > 1 && !reaches((score) => score < SCORES[0]);)
    await add((low = Math.max(low - 20, 1)));
  for (let high = qualities[2]; numbered && high < MAX_QUALITY && !reaches((score) => score > SCORES[2]);)
    await add((high = Math.min(high + 7, MAX_QUALITY)));
  // The second opinion is asked only on either side of the middle score.
  const nearest = points.toSorted(
    (a, b) => Math.abs(a.score - TIMED_SCORE) - Math.abs(b.score - TIMED_SCORE),
  );
  const judged = nearest
    .slice(0, Object.entries(RIVALS).flat().includes(name) ? 2 : 0)
    .map(({ bytes, pixels }) => ({ bytes, distance: butteraugli(original, pixels) }));
  return { points, judged, call: nearest[0].call };
}

/** The geometric mean of one curve's bytes over another's, on the pictures where both are known. */
function shareOf(curves, others, bytesOf) {
  const ratios = curves.map((curve, index) => bytesOf(curve, index) / bytesOf(others[index], index));
  return geometricMean(ratios.filter(Number.isFinite));
}

const atScore = (score) => (curve) => interpolate(curve.points, 'score', score);

/** At the butteraugli distance that lies between the rival's own two points. */
function atDistanceOf(rival) {
  return ({ judged }, index) =>
    interpolate(judged, 'distance', geometricMean(rival[index].judged.map(({ distance }) => distance)));
}

/** Bytes and speed at equal looks, over HTTP. */
async function compare(inputs, options) {
  const chosen = ENCODERS.filter(({ name }, index) => index === 0 || options.only.test(name));
  if (!chosen.some(({ name }) => options.only.test(name))) return;
  const pictures = [];
  for (const input of inputs) pictures.push({ input, original: await rgbOf(input) });
  const results = new Map();
  await withBoth({}, async ([ours, peer]) => {
    const targets = [];
    for (const encoder of chosen) {
      const { port } = encoder.family.startsWith('sharp') ? peer : ours;
      const curves = [];
      for (const picture of pictures) curves.push(await curveOf(port, encoder, picture));
      results.set(encoder.name, { ...encoder, curves });
      targets.push({ port, call: curves.map(({ call }) => call) });
    }
    const rates = await alternate(targets, 4, options);
    chosen.forEach(({ name }, index) => Object.assign(results.get(name), rates[index]));
  });

  const [yardstick] = results.values();
  const row = table(
    `${pictures.length} pictures. Bytes are a share of plain JPEG's at the same SSIMULACRA2; less is better.`,
    'Encoder',
    ...SCORES.map((score) => `Bytes at ${score}`),
    'Requests/s',
  );
  for (const { name, curves, rate } of results.values())
    row(
      name,
      ...SCORES.map((score) => shareOf(curves, yardstick.curves, atScore(score)).toFixed(2)),
      rate.toFixed(1),
    );

  const versus = table(
    "Ours over its rival's.",
    'Encoder',
    'Rival',
    ...SCORES.map((score) => `Bytes at ${score}`),
    'Bytes at equal butteraugli',
    'Requests/s',
  );
  for (const [own, rival] of Object.entries(RIVALS).map((pair) => pair.map((name) => results.get(name)))) {
    if (!own || !rival) continue;
    const measures = [...SCORES.map(atScore), atDistanceOf(rival.curves)];
    versus(
      own.name,
      rival.name,
      ...measures.map((measure) => shareOf(own.curves, rival.curves, measure).toFixed(2)),
      (own.rate / rival.rate).toFixed(2),
    );
  }

  if (!options.chart) return;
  const points = [...results.values()].map((result) => ({
    ...result,
    ms: 1000 / result.rate,
    share: shareOf(result.curves, yardstick.curves, atScore(TIMED_SCORE)),
  }));
  const titles = {
    across: 'Milliseconds a picture, 4 requests at once',
    down: `Bytes at a score of ${TIMED_SCORE}, as a share of plain JPEG's`,
  };
  writeFileSync(options.chart, bytesAgainstTime(points, titles));
}

const asJpeg = (image) => image.jpeg({ quality: 96, chromaSubsampling: '4:4:4' }).toBuffer();

async function middleOf(file) {
  const { width, height } = await sharp(file).metadata();
  const [left, top] = [width, height].map((side) => (side - QUICK.side) >> 1);
  return asJpeg(sharp(file).extract({ left, top, width: QUICK.side, height: QUICK.side }));
}

/**
 * From JPEG, on photos that nothing was tuned on. The set `photos` takes about three minutes. `all-photos` has
 * the whole of each, and any other is a folder of the corpus's `quality`.
 */
export async function bytes(images, options) {
  const quick = options.set === 'photos';
  const [folder, half] = quick || options.set === 'all-photos' ? ['photos', 'held-out'] : [options.set];
  const files = picturesIn(join(images.folder, 'quality', folder), half).map(({ file }) => file);
  const some = (list) => list.filter((_, index) => !quick || index % QUICK.every === 0);
  const inputs = await Promise.all(files.map((file) => asJpeg(sharp(file))));
  await compare(quick ? await Promise.all(some(files).map(middleOf)) : inputs, options);
  if (!options.only.test('named qualities')) return;
  await namedQuality([
    [`${THUMBNAIL} wide`, `w=${THUMBNAIL}&`, inputs],
    ['full', '', some(inputs)],
  ]);
}
