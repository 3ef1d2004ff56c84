import { readFileSync } from 'node:fs';

/** The package's version. It is part of every ETag, so a release that changes any result must raise it. */
export const VERSION = (
  JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as { version: string }
).version;
