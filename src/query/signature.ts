import { createHmac, timingSafeEqual } from 'node:crypto';
import { ScanlineError } from '../image/errors.js';
import { normalSpelling } from '../operations/arguments.js';

const URL_PARTS = /^([a-z][a-z\d+.-]*:\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?/i;

function splitUrl(url: string): { origin: string; path: string; pairs: [string, string][] } {
  const [, origin = '', path = '', query = ''] = URL_PARTS.exec(url) ?? [];
  return { origin, path, pairs: [...new URLSearchParams(query)] };
}

const isSignature = (name: string): boolean => normalSpelling(name) === 's';
const encodePairs = (pairs: readonly [string, string][]): string =>
  pairs.map((pair) => pair.map(encodeURIComponent).join('=')).join('&');

/** Campaign tags are left out, since others add them to a URL after it was signed. */
function signatureOf(path: string, pairs: readonly [string, string][], key: string): string {
  const signed = pairs
    .filter(([name]) => !isSignature(name) && !name.toLowerCase().startsWith('utm_'))
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  return createHmac('sha256', key)
    .update(`${path}?${encodePairs(signed)}`)
    .digest('base64url');
}

/** Adds the parameter `s` to a URL or a path, in place of any that it has. */
export function sign(url: string, key: string): string {
  const { origin, path, pairs } = splitUrl(url);
  // The path as a client will send it, with spaces and the like escaped.
  const sent = new URL(path, 'http://host').pathname;
  const others = pairs.filter(([name]) => !isSignature(name));
  return `${origin}${sent}?${encodePairs([...others, ['s', signatureOf(sent, others, key)]])}`;
}

/** Refuses a request's raw URL unless one of the keys signed it. Expiry is the caller's to check. */
export function checkSignature(url: string, keys: readonly string[]): void {
  const { path, pairs } = splitUrl(url);
  const given = pairs.find(([name]) => isSignature(name))?.[1];
  if (given === undefined)
    throw new ScanlineError(
      'forbidden',
      'This service takes signed URLs only, and the parameter s is missing.',
    );
  const bytes = Buffer.from(given);
  const matches = keys
    .map((key) => Buffer.from(signatureOf(path, pairs, key)))
    .filter((right) => right.length === bytes.length && timingSafeEqual(right, bytes));
  if (matches.length === 0)
    throw new ScanlineError(
      'forbidden',
      'The signature does not match the URL. Sign it again after any change.',
    );
}
