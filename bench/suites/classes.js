// What `q=medium` does to each class of picture that the web is made of. Nothing was tuned on these.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { transform } from '../../dist/index.js';
import { mean } from '../calibration/fit.js';
import { banner, DRAWING_WIDTH, gradient, map } from '../drawings.js';
import { butteraugli, geometricMean, HELD_OUT, interpolate, rgbOf, ssimulacra2 } from '../looks.js';
import { table } from '../report.js';

const WIDTHS = [400, DRAWING_WIDTH];
const GROUNDS = ['#ffffff', '#f1e9dc', '#14161c', '#d8322c'];
/** A subject is a square in the middle, of this share of the picture's side. */
const SUBJECT = 0.4;

/** For each format, the peer and the qualities that its curve starts from. */
const PEERS = {
  avif: [(image, quality) => image.avif({ quality }), [40, 62]],
  webp: [(image, quality) => image.webp({ quality, smartSubsample: true }), [55, 85]],
  jpeg: [(image, quality) => image.jpeg({ quality, mozjpeg: true }), [55, 85]],
};
const QUALITY_STEP = 14;

const asUpload = (image) =>
  image.flatten({ background: 'white' }).jpeg({ quality: 92, chromaSubsampling: '4:4:4' }).toBuffer();
const open = ({ data, width, height }) => sharp(data, { raw: { width, height, channels: 3 } });
const written = async (file, query) => (await transform(file, query)).toBuffer();

function onGround(photo, index) {
  const side = SUBJECT * DRAWING_WIDTH;
  const margin = (DRAWING_WIDTH - side) / 2;
  const edges = { left: margin, right: margin, top: margin, bottom: margin };
  return sharp(photo)
    .resize(side, side)
    .extend({ ...edges, background: GROUNDS[index] });
}

/** Each class's pictures, as sharp images. */
function classesIn(folder) {
  const read = (names) => names.map((name) => readFileSync(join(folder, 'web', name)));
  const drawn = (draw) => [0, 1, 2].map((number) => sharp(draw(number)));
  const photos = read(HELD_OUT.photos);
  return {
    photo: photos.map((photo) => sharp(photo).resize(DRAWING_WIDTH, DRAWING_WIDTH, { fit: 'cover' })),
    'subject on a plain ground': photos.map(onGround),
    banner: drawn(banner),
    map: drawn(map),
    gradient: drawn(gradient),
    'screenshot saved as JPEG': read(HELD_OUT.screens).map((screen) =>
      sharp(screen).resize(DRAWING_WIDTH, undefined, { withoutEnlargement: true }),
    ),
  };
}

function subjectOf(pixels) {
  const side = SUBJECT * pixels.width;
  const corner = (pixels.width - side) / 2;
  return open(pixels)
    .extract({ left: corner, top: corner, width: side, height: side })
    .png({ compressionLevel: 0 })
    .toBuffer()
    .then(rgbOf);
}

/** Our bytes over the peer's, at our score and at our distance. NaN where the peer never gets there. */
async function againstPeer(format, original, ours, judge) {
  const [write, qualities] = PEERS[format];
  const points = [];
  const add = async (quality) => points.push(await judge(await write(open(original), quality).toBuffer()));
  for (const quality of qualities) await add(quality);
  const lacks = (sign) =>
    points.every(({ score }) => sign * score < sign * ours.score) ||
    points.every(({ distance }) => sign * distance > sign * ours.distance);
  for (let low = qualities[0]; low > 1 && lacks(-1);) await add((low = Math.max(low - QUALITY_STEP, 1)));
  for (let high = qualities[1]; high < 100 && lacks(1);)
    await add((high = Math.min(high + QUALITY_STEP, 100)));
  return ['score', 'distance'].map((key) => ours.bytes / interpolate(points, key, ours[key]));
}

async function resultOf(upload, width, format, hasGround) {
  const original = await rgbOf(await written(upload, `w=${width}&format=png&effort=0`));
  const looked = (pixels) => (hasGround ? subjectOf(pixels) : pixels);
  const wanted = await looked(original);
  async function judge(file) {
    const shown = await looked(await rgbOf(file));
    return { bytes: file.length, score: ssimulacra2(wanted, shown), distance: butteraugli(wanted, shown) };
  }
  const ours = await judge(await written(upload, `w=${width}&format=${format}&q=medium`));
  return { ...ours, shares: await againstPeer(format, original, ours, judge) };
}

export async function classes(images, { only }) {
  const row = table(
    "At q=medium: the mean and the worst picture, and our bytes over the peer's. Of a subject on a ground, only the subject is judged.",
    ...[
      'Class',
      'Width',
      'Format',
      'SSIMULACRA2',
      'Butteraugli',
      'Bytes at equal score',
      'At equal butteraugli',
    ],
  );
  for (const [name, pictures] of Object.entries(classesIn(images.folder))) {
    const uploads = await Promise.all(pictures.map(asUpload));
    for (const [width, format] of WIDTHS.flatMap((width) =>
      Object.keys(PEERS).map((format) => [width, format]),
    )) {
      if (!only.test(`${name} ${width} ${format}`)) continue;
      const results = [];
      for (const upload of uploads)
        results.push(await resultOf(upload, width, format, name.includes('ground')));
      const [scores, distances] = ['score', 'distance'].map((key) => results.map((result) => result[key]));
      const shares = [0, 1].map((index) =>
        results.map((result) => result.shares[index]).filter(Number.isFinite),
      );
      row(
        ...[name, width, format],
        `${mean(scores).toFixed(1)}, ${Math.min(...scores).toFixed(1)}`,
        `${mean(distances).toFixed(2)}, ${Math.max(...distances).toFixed(2)}`,
        ...shares.map((known) => (known.length > 0 ? geometricMean(known).toFixed(2) : 'out of its reach')),
      );
    }
  }
}
