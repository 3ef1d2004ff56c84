import { createHmac, timingSafeEqual } from 'node:crypto';
import { ScanlineError } from '../image/errors.js';
import { normalSpelling } from '../operations/arguments.js';
import { isTracking, originOf, parseTarget, type Pairs, type Target } from './target.js';

const isSignature = (name: string): boolean => normalSpelling(name) === 's';
const encodePairs = (pairs: Pairs): string =>
  pairs.map((pair) => pair.map(encodeURIComponent).join('=')).join('&');

function signatureOf(path: string, pairs: Pairs, key: string): string {
  const signed = pairs
    .filter(([name]) => !isSignature(name) && !isTracking(name))
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  return createHmac('sha256', key)
    .update(`${path}?${encodePairs(signed)}`)
    .digest('base64url');
}

/** Compares a signature in a time that tells nothing of the right one. */
export function isSameSignature(given: string, right: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(right)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Adds the parameter `s` to a URL or a path, in place of any that it has. */
export function sign(url: string, key: string): string {
  // As a client will send it: without the fragment, and with spaces and the like escaped.
  const { path, pairs } = parseTarget(url.split('#')[0]);
  const sent = new URL(path, 'http://host').pathname;
  const others = pairs.filter(([name]) => !isSignature(name));
  return `${originOf(url)}${sent}?${encodePairs([...others, ['s', signatureOf(sent, others, key)]])}`;
}

export const isSigned = ({ pairs }: Target): boolean => pairs.some(([name]) => isSignature(name));

/** Refuses a target unless one of the keys signed it. Expiry is the caller's to check. */
export function checkSignature({ path, pairs }: Target, keys: readonly string[]): void {
  const given = pairs.find(([name]) => isSignature(name))?.[1];
  if (given === undefined)
    throw new ScanlineError(
      'forbidden',
      'This service takes signed URLs only, and the parameter s is missing.',
    );
  if (!keys.some((key) => isSameSignature(given, signatureOf(path, pairs, key))))
    throw new ScanlineError(
      'forbidden',
      'The signature does not match the URL. Sign it again after any change.',
    );
}
