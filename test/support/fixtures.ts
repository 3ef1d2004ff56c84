import { readFileSync } from 'node:fs';

/** One of our own small inputs, made after a fault that users of image services have reported. */
export const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
