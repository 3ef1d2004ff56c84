import { readFileSync } from 'node:fs';

export const seeds = ['colour/prem.heic', 'heif/tile.heic', 'heif/hlg-in-stream.heic'].map((name) =>
  readFileSync(new URL(`../../test/fixtures/${name}`, import.meta.url)),
);
