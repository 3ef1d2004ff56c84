import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The path of something in the public test images. Throws if they are missing, so that no test passes without them. */
export function corpusPath(...names) {
  const root = process.env.CORPUS_DIR;
  if (!root) throw new Error('Set CORPUS_DIR to the folder of public test images: see docs/testing.md.');
  const path = resolve(root, ...names);
  if (!existsSync(path)) throw new Error(`${path} is missing from CORPUS_DIR.`);
  return path;
}

export const corpusFile = (...names) => readFileSync(corpusPath(...names));

/** The files under a folder that match `pattern`, relative to the corpus. Throws if there are none. */
export function corpusFiles(folder, pattern) {
  const names = readdirSync(corpusPath(folder), { recursive: true }).filter((name) => pattern.test(name));
  if (names.length === 0) throw new Error(`No file in ${folder} matches ${pattern}.`);
  return names.sort().map((name) => join(folder, name));
}
