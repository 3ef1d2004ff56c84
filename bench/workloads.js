import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { deepAvifOf } from './large-files.js';

export const PHOTO_6MP = '2569067123_aca715a2ee_o.jpg';
export const PHOTO_12MP = 'canon450d-12mp-422.jpg';
export const PHOTO_20MP = 'pier-20mp-420.jpg';

export const JPEG = 'format=jpeg&q=80';

const PHONE_8MP = 'iphone6-8mp-420.jpg';
const SCREENSHOT = 'screenshot-codec_wiki.png';
const ICON =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><circle cx="8" cy="8" r="7"/></svg>';

/** `make` gives the input, as a pipeline or as bytes, from a sharp pipeline of the file. */
const madeBy = (make) => ({ make });
const AS_LOSSLESS_WEBP = madeBy((image) => image.webp({ lossless: true }));
/** These also get a geometric mean of their own. */
const THUMBNAIL = { thumbnail: true };
/** The two sides differ by design, so there is no one right picture to compare with. */
const UNSCORED = { unscored: true };

/** Name, file in the public corpus, query, and options. `input` stands in for a file, and `peerQuery` adds to the query. */
const STANDARD = [
  ['6 MP JPEG to 720', PHOTO_6MP, `w=720&${JPEG}`, THUMBNAIL],
  ['12 MP phone JPEG, turned, to 1080', 'dog_exif_extended_xmp_icc.jpg', `w=1080&${JPEG}`, THUMBNAIL],
  ['12 MP 4:2:2 JPEG to a 333 square', PHOTO_12MP, `w=333&h=333&fit=cover&${JPEG}`, THUMBNAIL],
  ['22 MP 4:4:4 JPEG to 1600', 'canon5d3-22mp-444.jpg', `w=1600&${JPEG}`, THUMBNAIL],
  ['12 MP progressive JPEG to 640', 'mountain-12mp-420-progressive.jpg', `w=640&${JPEG}`, THUMBNAIL],
  ['640x480 JPEG to 150', 'DSCN0010.jpg', `w=150&${JPEG}`, THUMBNAIL],
  ['6 MP JPEG to JPEG, full size', PHOTO_6MP, JPEG],
  ['768x512 PNG photo to JPEG', 'kodim23.png', JPEG],
  ['6 MP PNG photo to 720 JPEG', PHOTO_6MP, `w=720&${JPEG}`, madeBy((image) => image.png())],
  [
    '6 MP PNG photo with row filters to 720 JPEG',
    PHOTO_6MP,
    `w=720&${JPEG}`,
    madeBy((image) => image.png({ adaptiveFiltering: true })),
  ],
  ['3 MP RGBA PNG to 720 PNG', 'alpha-premultiply-2048x1536-paper.png', 'w=720&format=png'],
  ['Screenshot PNG to 1280 PNG', SCREENSHOT, 'w=1280&format=png'],
  ['6 MP JPEG to 800 PNG', PHOTO_6MP, 'w=800&format=png'],
  ['8 MP JPEG to 800 WebP', PHONE_8MP, 'w=800&format=webp&q=80'],
  ['6 MP JPEG to WebP, full size', PHOTO_6MP, 'format=webp&q=80'],
  ['Screenshot PNG to lossless WebP', SCREENSHOT, 'format=webp&lossless=true'],
  ['768x512 PNG photo to lossless WebP', 'kodim23.png', 'format=webp&lossless=true'],
  ['GIF to animated WebP', 'iss634.gif', 'format=webp', { ...UNSCORED, peerQuery: '&animated=true' }],
  ['6 MP JPEG to 800 AVIF', PHOTO_6MP, 'w=800&format=avif&q=50&subsampling=420'],
  ['8 MP lossy WebP to 600 JPEG', PHONE_8MP, `w=600&${JPEG}`, madeBy((image) => image.webp())],
  ['Lossless WebP photo to 600 JPEG', 'kodim23.png', `w=600&${JPEG}`, AS_LOSSLESS_WEBP],
  ['Lossless WebP screenshot to 600 JPEG', SCREENSHOT, `w=600&${JPEG}`, AS_LOSSLESS_WEBP],
  [
    '2 MP 4:2:0 AVIF to 800 JPEG',
    PHOTO_6MP,
    `w=800&${JPEG}`,
    madeBy((image) => image.resize(1600).avif({ chromaSubsampling: '4:2:0' })),
  ],
  ['6 MP 4:4:4 AVIF to 720 JPEG', PHOTO_6MP, `w=720&${JPEG}`, madeBy((image) => image.avif({ effort: 2 }))],
  [
    '2 MP 10-bit AVIF to 720 JPEG',
    PHOTO_6MP,
    `w=720&${JPEG}`,
    madeBy((image) => deepAvifOf(image.resize(1600))),
  ],
  [
    'Small SVG to 1024 PNG',
    undefined,
    'w=1024&format=png',
    { ...UNSCORED, input: Buffer.from(ICON), peerQuery: '&enlarge=true' },
  ],
  ['6 MP JPEG to 720, linear=true', PHOTO_6MP, `w=720&linear=true&${JPEG}`, UNSCORED],
  [
    '6 MP JPEG to a 400 square, gravity=smart',
    PHOTO_6MP,
    `w=400&h=400&fit=cover&gravity=smart&${JPEG}`,
    UNSCORED,
  ],
  ['6 MP JPEG, blur=5', PHOTO_6MP, `blur=5&${JPEG}`, UNSCORED],
  ['6 MP JPEG, blur=50', PHOTO_6MP, `blur=50&${JPEG}`, UNSCORED],
  ['6 MP JPEG, sharpen=1', PHOTO_6MP, `sharpen=1&${JPEG}`, UNSCORED],
  ['6 MP JPEG, watermark', PHOTO_6MP, `composite=samples/logo.png,gravity=southeast&${JPEG}`, UNSCORED],
];

const WIDE_1600 = madeBy((image) => image.resize(1600).jpeg({ quality: 85 }));

/** What Bun can do too. */
const EVERYDAY = [
  ['640x480 JPEG to 150', 'DSCN0010.jpg', `w=150&${JPEG}`, THUMBNAIL],
  ['1600-wide JPEG to 640', PHOTO_6MP, `w=640&${JPEG}`, { ...WIDE_1600, ...THUMBNAIL }],
  ['1600-wide JPEG to 800', PHOTO_6MP, `w=800&${JPEG}`, WIDE_1600],
  ['6 MP JPEG to 720', PHOTO_6MP, `w=720&${JPEG}`, THUMBNAIL],
  ['6 MP JPEG to JPEG, full size', PHOTO_6MP, JPEG],
  ['6 MP JPEG to 800 WebP', PHOTO_6MP, 'w=800&format=webp&q=80'],
  ['8 MP JPEG to 1080', PHONE_8MP, `w=1080&${JPEG}`],
  ['12 MP JPEG to 400', PHOTO_12MP, `w=400&${JPEG}`],
  ['12 MP progressive JPEG to 640', 'mountain-12mp-420-progressive.jpg', `w=640&${JPEG}`],
  ['6 MP PNG photo to 720 JPEG', PHOTO_6MP, `w=720&${JPEG}`, madeBy((image) => image.png())],
  ['Screenshot PNG to 1280 PNG', SCREENSHOT, 'w=1280&format=png'],
];

const TINY = [['64-pixel JPEG to 32', PHOTO_6MP, `w=32&${JPEG}`, madeBy((image) => image.resize(64).jpeg())]];

/** The JPEG, PNG, GIF and HEIC files under a folder, by name. `names` has only the first two kinds. */
export function imagesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    /\.(jpe?g|png|gif|heic)$/i.test(path),
  );
  const byName = new Map(paths.sort().map((path) => [basename(path), join(folder, path)]));
  const names = [...byName.keys()].filter((name) => !/\.(gif|heic)$/i.test(name));
  if (names.length === 0) throw new Error(`${folder} holds no JPEG or PNG file.`);
  return {
    folder,
    names,
    has: (name) => byName.has(name),
    pathOf: (name) => byName.get(name),
    read: (name) => readFileSync(byName.get(name)),
  };
}

const bytesOf = (made) => (made instanceof sharp ? made.toBuffer() : made);

function asWorkloads(rows, images) {
  return rows
    .filter(([, file]) => !file || images.has(file))
    .map(([name, file, query, { make, input, peerQuery = '', ...marks } = {}]) => ({
      name,
      queries: [query, query + peerQuery],
      input: async () => input ?? (make ? bytesOf(make(sharp(images.read(file)))) : images.read(file)),
      ...marks,
    }));
}

/** In a folder with none of the files of `rows`, every image goes to 720 wide. */
function orEveryImage(rows, images) {
  if (rows.some(([, file]) => images.has(file))) return rows;
  return images.names.map((file) => [
    file,
    file,
    /\.png$/i.test(file) ? 'w=720&format=png' : `w=720&${JPEG}`,
  ]);
}

export const workloadsFor = (images) => asWorkloads(orEveryImage(STANDARD, images), images);
export const everydayJobsFor = (images) => asWorkloads(orEveryImage(EVERYDAY, images), images);
export const tinyJobFor = (images) => asWorkloads(TINY, images);
