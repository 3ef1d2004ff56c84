import { ScanlineError } from '../../image/errors.js';
import { checkSignature } from '../../query/signature.js';
import type { Target } from '../../query/target.js';

/** With no keys, everyone may pass. */
export function checkAccess(target: Target, keys: readonly string[]): void {
  if (keys.length > 0) checkSignature(target, keys);
}

/** Refuses a URL past its `expires`. Otherwise gives the Cache-Control under which no cache serves it for longer. */
export function cacheControlUntil(expires: number | undefined, cacheControl: string): string {
  if (expires === undefined) return cacheControl;
  const left = Math.floor(expires - Date.now() / 1000);
  if (left < 0) throw new ScanlineError('forbidden', 'The URL has expired. Get a new one.');
  const directives = cacheControl
    .split(',')
    .map((directive) => directive.trim())
    .filter((directive) => !/^stale-/i.test(directive))
    .map((directive) =>
      directive.replace(/(?<=^(?:max-age|s-maxage)=)\d+$/i, (age) => String(Math.min(Number(age), left))),
    );
  return [
    ...directives,
    ...(/max-age=|no-store|no-cache/i.test(cacheControl) ? [] : [`max-age=${left}`]),
  ].join(', ');
}
