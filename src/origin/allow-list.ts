import type { Reach } from '../dialects/dialect.js';

const PATTERN = /^(?:(https?):\/\/)?(\*\.)?([^/*@?#]+)(\/[^*?#]*)?\*?$/i;

export type AllowList = (url: URL) => Reach | undefined;

/** Room for the longest name of DNS, percent-encoded. */
const MAX_HOST_LENGTH = 1024;

/** Undefined if `text` is no URL. Punycode takes quadratic time, so a host that is too long is not parsed. */
export function parseUrl(text: string, base?: string): URL | undefined {
  // The parser drops these characters, and takes a backslash for a slash.
  const plain = text.replaceAll(/[\t\n\r]/g, '');
  const [, host = ''] = /^[^!-\uffff]*(?:[a-z][a-z\d+.-]*:[/\\]*|[/\\]{2,})([^/\\?#]*)/i.exec(plain) ?? [];
  return host.length <= MAX_HOST_LENGTH && URL.canParse(text, base) ? new URL(text, base) : undefined;
}

/** A URL in the one spelling that is compared and then fetched. Undefined if it is none that we fetch. */
export function normalised(text: string): URL | undefined {
  const url = parseUrl(text);
  if (!url || !['http:', 'https:', 's3:'].includes(url.protocol) || url.username || url.password)
    return undefined;
  url.hash = '';
  url.hostname = url.hostname.replace(/\.$/, '');
  url.pathname = url.pathname.replaceAll(/%[\da-f]{2}/gi, (escape) => {
    const character = String.fromCharCode(parseInt(escape.slice(1), 16));
    return /[\w.~-]/.test(character) ? character : escape.toUpperCase();
  });
  // Some servers decode a slash, or cut a segment at a semicolon, before they resolve dots.
  return /(\/|%2F|%5C)\.\.(%2F|%5C|;|\/|$)/.test(url.pathname) ? undefined : url;
}

const isUnder = (path: string, prefix: string): boolean =>
  path === prefix || path.startsWith(prefix.replace(/\/?$/, '/'));

/** Reads `*`, or a prefix with or without its scheme, whose host may begin with `*.`. */
export function readAllowed(pattern: string): AllowList | undefined {
  if (pattern === '*') return ({ protocol }) => (protocol === 's3:' ? undefined : 'public');
  const [, scheme, wildcard, host, path = ''] = PATTERN.exec(pattern) ?? [];
  const prefixes = (scheme ? [scheme] : ['http', 'https']).flatMap(
    (name) => (host && normalised(`${name}://${host}${path}`)) || [],
  );
  if (prefixes.length === 0) return undefined;
  return (url) => {
    const matches = prefixes.some(
      (prefix) =>
        prefix.protocol === url.protocol &&
        (wildcard ? url.host.endsWith(`.${prefix.host}`) : url.host === prefix.host) &&
        isUnder(url.pathname, prefix.pathname),
    );
    return matches ? (wildcard ? 'public' : 'any') : undefined;
  };
}

/** The furthest that any of the lists reaches. */
export function eitherOf(lists: readonly (AllowList | undefined)[]): AllowList {
  return (url) => {
    const reaches = lists.map((list) => list?.(url));
    return reaches.includes('any') ? 'any' : reaches.find(Boolean);
  };
}
