// The pictures that named qualities are fitted to. Those that the benchmarks judge them by are not among them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { map } from '../drawings.js';
import { HELD_OUT, picturesIn, rgbOf } from '../looks.js';

const KODAK = ['01', '05', '13', '23'].map((number) => `photos/kodim${number}.png`);
const LARGE = [
  'photos/canon450d-12mp-422.jpg',
  'photos/canon5d3-22mp-444.jpg',
  'photos/pier-20mp-420.jpg',
  'photos/mountain-12mp-420-progressive.jpg',
  'jpeg/sampling/flower.png.im_q85_440.jpg',
  'orientation/Landscape_1.jpg',
];
const REDUCED = [
  'webp/1.webp',
  'webp/4.webp',
  'jpeg/colour/rgb.jpg',
  'camera/DSCN0010.jpg',
  'camera/canon-ixus.jpg',
  'camera/Canon_EOS_7D.jpg',
  'camera/sugarshack.mpo',
  'camera/apple_gainmap_new.jpg',
];
const SCREENS = [
  'photos/screenshot-codec_wiki.png',
  'photos/screenshot-terminal.png',
  'web/screens/gmessages.png',
  'web/screens/imac_dark.png',
];
/** The benchmark of classes has the first few. */
const MAPS = [10, 11];
const THUMBNAILS = [160, 200, 256, 320];
/** A large photo is judged by squares of this side. */
const CROP = 448;

const open = ({ data, width, height }) => sharp(data, { raw: { width, height, channels: 3 } });

async function pixelsOf(image) {
  const { data, info } = await image.removeAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

const reduced = (pixels, side) => pixelsOf(open(pixels).resize(side, side, { fit: 'outside' }));

function squareOf(pixels, across = 0.5, down = 0.5) {
  const [left, top] = [(pixels.width - CROP) * across, (pixels.height - CROP) * down].map(Math.floor);
  return pixelsOf(open(pixels).extract({ left, top, width: CROP, height: CROP }));
}

/** Gives `{ source, name, pixels }` for each version of each picture. Graphics are marked as such. */
export async function* calibrationPictures(folder) {
  const read = (name) => ({ name, file: readFileSync(join(folder, name)) });
  const version = (source, label, pixels) => ({ source, name: `${source} ${label}`, pixels });
  let turn = 0;
  const thumbnailOf = async (name, pixels) =>
    version(name, 'thumbnail', await reduced(pixels, THUMBNAILS[turn++ % THUMBNAILS.length]));

  for (const { name, file } of [
    ...picturesIn(join(folder, 'quality/photos'), 'tuning'),
    ...picturesIn(join(folder, 'quality/faces')),
    ...KODAK.map(read),
  ]) {
    const pixels = await rgbOf(file);
    yield version(name, 'whole', pixels);
    yield thumbnailOf(name, pixels);
  }
  for (const { name, file } of LARGE.map(read)) {
    const pixels = await rgbOf(file);
    const page = await reduced(pixels, 1000);
    yield version(name, 'detail', await squareOf(pixels));
    yield version(name, 'upper detail', await squareOf(pixels, 0.3, 0.25));
    yield version(name, 'lower detail', await squareOf(pixels, 0.7, 0.8));
    yield version(name, 'detail at page size', await squareOf(page));
    yield thumbnailOf(name, page);
  }
  for (const { name, file } of picturesIn(join(folder, 'web/photos'))) {
    if (HELD_OUT.photos.includes(`photos/${name}`)) continue;
    const page = await reduced(await rgbOf(file), 800);
    yield version(name, 'at page size', page);
    yield thumbnailOf(name, page);
  }
  for (const { name, file } of REDUCED.map(read)) yield thumbnailOf(name, await rgbOf(file));
  for (const { name, file } of picturesIn(join(folder, 'quality/graphics'), 'tuning'))
    yield { ...version(name, 'reduced', await reduced(await rgbOf(file), 384)), graphic: true };
}

/** More text and line art, for an encoder that treats it in its own way. */
export async function* drawnPictures(folder) {
  const files = [
    ...picturesIn(join(folder, 'quality/graphics'), 'tuning'),
    ...SCREENS.map((name) => ({ name, file: readFileSync(join(folder, name)) })),
    ...MAPS.map((number) => ({ name: `map ${number}`, file: map(number) })),
  ];
  for (const { name: source, file } of files) {
    const pixels = await rgbOf(file);
    const page = await pixelsOf(open(pixels).resize(1000, 1000, { fit: 'inside', withoutEnlargement: true }));
    const detail = await squareOf(pixels, 0.3, 0.3);
    const lossy = await rgbOf(
      await open(detail).jpeg({ quality: 88, chromaSubsampling: '4:4:4' }).toBuffer(),
    );
    for (const [label, version] of Object.entries({ page, detail, lossy }))
      yield { source, name: `${source} drawn ${label}`, pixels: version };
  }
}
