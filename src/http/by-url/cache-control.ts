import { ScanlineError } from '../../image/errors.js';
import type { Version } from '../../origin/sources/source.js';

/** What is served while its source is down may be kept for this many seconds. */
const STALE_SECONDS = 60;

const FOR_SHARED_CACHES = /^(public|s-maxage=)/i;
const LIFETIME = /^(max-age|s-maxage)=/i;

const directivesOf = (cacheControl: string): string[] => cacheControl.split(',').map((text) => text.trim());

/** The Cache-Control under which no cache serves a response for longer than `seconds`. */
export function shortened(cacheControl: string, seconds: number): string {
  const directives = directivesOf(cacheControl)
    .filter((directive) => !/^stale-/i.test(directive))
    .map((directive) =>
      directive.replace(/(?<=^(?:max-age|s-maxage)=)\d+$/i, (age) => String(Math.min(Number(age), seconds))),
    );
  const hasLifetime = /max-age=|no-store|no-cache/i.test(cacheControl);
  return [...directives, ...(hasLifetime ? [] : [`max-age=${seconds}`])].join(', ');
}

/** The seconds that a URL has left, if it expires. Refuses one that has none. */
export function secondsLeft(expires: number | undefined): number | undefined {
  if (expires === undefined) return undefined;
  const left = Math.floor(expires - Date.now() / 1000);
  if (left >= 0) return left;
  throw new ScanlineError('forbidden', 'The URL has expired. Get a new one.');
}

/** The operator's Cache-Control, as far as the strictest of a result's originals allows it. */
export function cacheControlFor(versions: readonly Version[], configured: string): string {
  const policies = versions.map(({ policy = {} }) => policy);
  const says = (name: 'private' | 'noStore' | 'noCache'): boolean => policies.some((policy) => policy[name]);
  const scope = says('private') || /\bprivate\b/i.test(configured) ? ['private'] : [];
  if (says('noStore')) return [...scope, 'no-store'].join(', ');
  if (says('noCache') && !/no-store/i.test(configured)) return [...scope, 'no-cache'].join(', ');

  let directives = directivesOf(configured);
  const maxAge = Math.min(...policies.map((policy) => policy.maxAge ?? Infinity));
  if (maxAge < Infinity)
    directives = [...directives.filter((text) => !LIFETIME.test(text)), `max-age=${maxAge}`];
  if (says('private'))
    directives = [...new Set([...scope, ...directives.filter((text) => !FOR_SHARED_CACHES.test(text))])];
  const cacheControl = directives.join(', ');
  return versions.some(({ stale }) => stale) ? shortened(cacheControl, STALE_SECONDS) : cacheControl;
}
