import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

export const PHOTO_6MP = '2569067123_aca715a2ee_o.jpg';
export const PHOTO_12MP = 'canon450d-12mp-422.jpg';
export const PHOTO_20MP = 'pier-20mp-420.jpg';

export const JPEG = 'format=jpeg&q=80';

/**
 * Name, file in the public corpus, query, group, and a format that the file is first converted to.
 * The `thumbnail` rows also get a geometric mean.
 */
const STANDARD = [
  ['6 MP JPEG to 720', PHOTO_6MP, `w=720&${JPEG}`, 'thumbnail'],
  ['12 MP phone JPEG, turned, to 1080', 'dog_exif_extended_xmp_icc.jpg', `w=1080&${JPEG}`, 'thumbnail'],
  ['12 MP 4:2:2 JPEG to a 333 square', PHOTO_12MP, `w=333&h=333&fit=cover&${JPEG}`, 'thumbnail'],
  ['22 MP 4:4:4 JPEG to 1600', 'canon5d3-22mp-444.jpg', `w=1600&${JPEG}`, 'thumbnail'],
  ['12 MP progressive JPEG to 640', 'mountain-12mp-420-progressive.jpg', `w=640&${JPEG}`, 'thumbnail'],
  ['640x480 JPEG to 150', 'DSCN0010.jpg', `w=150&${JPEG}`, 'thumbnail'],
  ['3 MP RGBA PNG to 720 PNG', 'alpha-premultiply-2048x1536-paper.png', 'w=720&format=png'],
  ['8 MP JPEG to 800 WebP', 'iphone6-8mp-420.jpg', 'w=800&format=webp&q=80'],
  ['6 MP JPEG to JPEG, full size', PHOTO_6MP, JPEG],
  ['768x512 PNG photo to JPEG', 'kodim23.png', JPEG],
  ['8 MP lossy WebP to 600 JPEG', 'iphone6-8mp-420.jpg', `w=600&${JPEG}`, 'webp', 'webp'],
  ['Lossless WebP photo to 600 JPEG', 'kodim23.png', `w=600&${JPEG}`, 'webp', 'lossless webp'],
  [
    'Lossless WebP screenshot to 600 JPEG',
    'screenshot-codec_wiki.png',
    `w=600&${JPEG}`,
    'webp',
    'lossless webp',
  ],
  ['6 MP AVIF to 720 JPEG', PHOTO_6MP, `w=720&${JPEG}`, 'library', 'avif'],
  ['6 MP JPEG, blur=5', PHOTO_6MP, `blur=5&${JPEG}`, 'effect'],
  ['6 MP JPEG, blur=50', PHOTO_6MP, `blur=50&${JPEG}`, 'effect'],
  ['6 MP JPEG, sharpen=1', PHOTO_6MP, `sharpen=1&${JPEG}`, 'effect'],
  ['6 MP JPEG, watermark', PHOTO_6MP, `composite=samples/logo.png,gravity=southeast&${JPEG}`, 'effect'],
];

/** The JPEG and PNG files under a folder, by name. */
export function imagesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /\.(jpe?g|png)$/i.test(path));
  const byName = new Map(paths.sort().map((path) => [basename(path), join(folder, path)]));
  if (byName.size === 0) throw new Error(`${folder} holds no JPEG or PNG file.`);
  return {
    folder,
    names: [...byName.keys()],
    has: (name) => byName.has(name),
    read: (name) => readFileSync(byName.get(name)),
  };
}

/** The standard workloads whose files are there. In a folder with none of those, every image goes to 720 wide. */
export function workloadsFor(images) {
  const standard = STANDARD.filter(([, file]) => images.has(file));
  const own = () =>
    images.names.map((file) => [file, file, /\.png$/i.test(file) ? 'w=720&format=png' : `w=720&${JPEG}`]);
  return (standard.length > 0 ? standard : own()).map(([name, file, query, group, savedAs]) => ({
    name,
    file,
    query,
    group,
    savedAs,
  }));
}
