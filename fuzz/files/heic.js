import { readFileSync } from 'node:fs';
import { codedSeeds } from '../seeds.js';

const stored = ['colour/prem.heic', 'heif/tile.heic', 'heif/hlg-in-stream.heic'];

export const seeds = [
  ...stored.map((name) => readFileSync(new URL(`../../test/fixtures/${name}`, import.meta.url))),
  ...codedSeeds('.heic'),
];

export { mutateHeif as mutate } from '../mutate.js';
