import type { Manner } from '../../dialects/dialect.js';
import { ScanlineError } from '../../image/errors.js';
import type { Version } from '../../origin/sources/source.js';

/** What is served in place of the real thing, while that is down or missing, may be kept for this many seconds. */
export const BRIEF_SECONDS = 60;

const FOR_SHARED_CACHES = /^(public|s-maxage=)/i;
const LIFETIME = /^(max-age|s-maxage)=/i;

const directivesOf = (cacheControl: string): string[] => cacheControl.split(',').map((text) => text.trim());

/** The Cache-Control under which no cache serves a response for longer than `seconds`. */
export function shortened(cacheControl: string, seconds: number): string {
  const directives = directivesOf(cacheControl)
    .filter((directive) => !/^stale-/i.test(directive))
    .map((directive) =>
      directive.replace(
        /^(max-age=|s-maxage=)(\d+)$/i,
        (_, name: string, age: string) => name + Math.min(Number(age), seconds),
      ),
    );
  const hasLifetime = /max-age=|no-store|no-cache/i.test(cacheControl);
  return [...directives, ...(hasLifetime ? [] : [`max-age=${seconds}`])].join(', ');
}

/** The seconds that a URL has left, if it expires. Refuses one that has none. */
export function secondsLeft(expires: number | undefined): number | undefined {
  if (expires === undefined) return undefined;
  const left = Math.floor(expires - Date.now() / 1000);
  if (left >= 0) return left;
  throw new ScanlineError('forbidden', 'The URL has expired. Get a new one.', {
    cause: { reason: 'expired' },
  });
}

/** The operator's Cache-Control, as far as the strictest of a result's originals allows it. */
export function cacheControlFor(
  versions: readonly Version[],
  { cacheControl: configured, originLifetime }: Pick<Manner, 'cacheControl' | 'originLifetime'>,
): string {
  const policies = versions.map(({ policy = {} }) => policy);
  const says = (name: 'private' | 'noStore' | 'noCache'): boolean => policies.some((policy) => policy[name]);
  const scope = says('private') || /\bprivate\b/i.test(configured) ? ['private'] : [];
  if (says('noStore')) return [...scope, 'no-store'].join(', ');
  if (says('noCache') && !/no-store/i.test(configured)) return [...scope, 'no-cache'].join(', ');

  let directives = directivesOf(configured);
  const least = originLifetime === 'longer' ? Number(/max-age=(\d+)/.exec(configured)?.[1] ?? 0) : 0;
  const ages = policies.map((policy) => (originLifetime ? policy.statedAge : policy.maxAge) ?? Infinity);
  const maxAge = Math.max(Math.min(...ages), least);
  if (maxAge < Infinity) {
    const others = directives.filter((text) => !LIFETIME.test(text));
    directives = others.toSpliced(
      Math.max(
        directives.findIndex((text) => LIFETIME.test(text)),
        0,
      ),
      0,
      `max-age=${maxAge}`,
    );
  }
  if (says('private'))
    directives = [...new Set([...scope, ...directives.filter((text) => !FOR_SHARED_CACHES.test(text))])];
  const cacheControl = maxAge < Infinity || says('private') ? directives.join(', ') : configured;
  return versions.some(({ stale }) => stale) ? shortened(cacheControl, BRIEF_SECONDS) : cacheControl;
}
