import { readFileSync } from 'node:fs';
import { all, codedSeeds, picture, tagged } from '../seeds.js';

const stored = [
  'colour/pq.avif',
  'heif/moving-alpha.avif',
  'heif/moving-420.avif',
  'heif/premultiplied.avif',
];

export const seeds = [
  ...(await all(picture(4).avif({ effort: 0 }), tagged().avif({ effort: 0, chromaSubsampling: '4:2:0' }))),
  ...stored.map((name) => readFileSync(new URL(`../../test/fixtures/${name}`, import.meta.url))),
  ...codedSeeds('.avif'),
];

export { mutateHeif as mutate } from '../mutate.js';
