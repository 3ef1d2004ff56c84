import { readFileSync } from 'node:fs';

/** A seed that nothing here can write, from the tests' fixtures. */
export const fixture = (name) => readFileSync(new URL(`../test/fixtures/${name}`, import.meta.url));
