import { existsSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { transform } from '../../dist/index.js';
import { geometricMean, picturesIn } from '../looks.js';
import { table } from '../report.js';
import { withBoth } from '../servers.js';
import { compare } from './animation.js';

const TIMED = [
  '3DPieChart.png',
  '1454613116.png',
  'city.png',
  'screenshot-terminal.png',
  'screenshot-codec_wiki.png',
];

async function sizes(images, options) {
  const row = table('Lossless WebP: our bytes over sharp’s.', 'Folder', 'Files', 'Geometric mean', 'Worst');
  for (const name of ['quality/graphics', 'quality/photos', 'quality/faces']) {
    const folder = join(images.folder, name);
    if (!existsSync(folder) || !options.only.test(name)) continue;
    const ratios = [];
    for (const { file } of picturesIn(folder)) {
      const ours = await (await transform(file, { format: 'webp', lossless: true })).toBuffer();
      ratios.push(ours.length / (await sharp(file).webp({ lossless: true }).toBuffer()).length);
    }
    row(name, ratios.length, geometricMean(ratios).toFixed(3), Math.max(...ratios).toFixed(3));
  }
}

export async function lossless(images, options) {
  await sizes(images, options);
  const row = table('PNG to lossless WebP, ours over the peer.', 'File', 'Requests/s, 4 at once', 'Bytes');
  await withBoth({}, async (servers) => {
    for (const name of TIMED.filter((each) => images.has(each) && options.only.test(each)))
      row(name, ...(await compare(servers, 'format=webp&lossless=true', images.read(name), options)).cells);
  });
}
