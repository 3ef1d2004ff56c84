import { createDecipheriv } from 'node:crypto';
import { invalidQuery, ScanlineError } from '../../image/errors.js';
import type { Reference, Translator } from '../dialect.js';
import { fromBase64, lacking, percentDecoded } from '../shared/texts.js';
import { matchPrefix, replacePrefix } from '../shared/wildcards.js';
import type { Settings } from './settings.js';

const IV_BYTES = 16;

const isFetched = (location: string): boolean => /^(https?|s3):\/\//i.test(location);

function decrypted(bytes: Buffer, key?: Buffer): string {
  if (!key) throw lacking('enc');
  try {
    const cipher = createDecipheriv(`aes-${8 * key.length}-cbc`, key, bytes.subarray(0, IV_BYTES));
    return Buffer.concat([cipher.update(bytes.subarray(IV_BYTES)), cipher.final()]).toString();
  } catch {
    throw invalidQuery('The source cannot be decrypted.');
  }
}

/** The source's URL and the extension after it, from the segments that follow the options. */
export function readSource(
  segments: readonly string[],
  settings: Settings,
): { location: string; extension?: string } {
  const [first, ...rest] = segments;
  const isPlain = first === 'plain';
  const encoded = (first === 'enc' ? rest : segments).slice(
    0,
    settings.urlHasFileName && segments.length > 1 ? -1 : undefined,
  );
  const [text, extension, ...more] = isPlain ? rest.join('/').split('@') : encoded.join('').split('.');
  if (!text || more.length > 0) throw invalidQuery('The URL needs one source, with at most one extension.');
  if (isPlain) return { location: percentDecoded(text), extension };
  const bytes = fromBase64(text, 'source');
  return {
    location: first === 'enc' ? decrypted(bytes, settings.encryptionKey) : bytes.toString(),
    extension,
  };
}

/** The base URL is the operator's own word for where originals lie, so it counts as allowed. */
export function reachOf({ allowedSources, baseUrl }: Settings): Translator['reach'] {
  if (allowedSources.length === 0 && !isFetched(baseUrl)) return undefined;
  const prefixes = allowedSources.length > 0 ? allowedSources : [baseUrl];
  const patterns = prefixes.map((prefix) => {
    const [, origin = '', host = '', path = prefix] = /^(\w+:\/\/([^/]*))(.*)$/s.exec(prefix) ?? [];
    // A prefix that ends within its host must not match a longer name.
    const starts = (host && !path ? ['/', ':'] : [path]).map((end) => origin.toLowerCase() + end);
    return { starts, reach: !host || host.includes('*') ? ('public' as const) : ('any' as const) };
  });
  return ({ href }) => patterns.find(({ starts }) => starts.some((start) => matchPrefix(start, href)))?.reach;
}

export function referenceTo(given: string, settings: Settings): Reference {
  const { allowedSources, baseUrl, localRoot, replacements } = settings;
  const replaced = replacements.reduce(
    (location, [pattern, replacement]) =>
      replacePrefix(pattern, replacement.replaceAll(/\$\{(\d+)}/g, '$$$1'), location),
    given,
  );
  const location = replaced.startsWith(baseUrl) ? replaced : baseUrl + replaced;
  if (isFetched(location)) return { url: location };
  const isListed =
    allowedSources.length === 0 || allowedSources.some((pattern) => matchPrefix(pattern, location));
  const scheme = /^([a-z\d+.-]+):\/\//i.exec(location)?.[1];
  if (scheme === undefined) return { path: location.replace(/^\/+/, ''), unlisted: !isListed };
  if (scheme === 'local' && isListed) {
    const path = location.replace(/^local:\/+/, '');
    return { path: /%[\da-f]{2}/i.test(path) ? percentDecoded(path) : path, folder: localRoot };
  }
  throw new ScanlineError('forbidden', `A source with the scheme ${scheme} is not allowed.`, {
    cause: { reason: 'not-allowed' },
  });
}
