import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMPS = 'dist/.stamps';

/** The TypeScript files under a folder. */
export const sourcesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name))
    .sort();

/** Runs `build` unless `output` is there and was made from the same `sources` and `settings`. */
export async function buildIfStale({ name, sources, settings = '', output }, build) {
  const hash = createHash('sha256').update(settings);
  for (const file of sources) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = join(STAMPS, name);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await build();
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(stamp, digest);
}
