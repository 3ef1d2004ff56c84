import { createHash, timingSafeEqual } from 'node:crypto';
import { ScanlineError } from '../../image/errors.js';

/** Equal lengths for the comparison, whatever was sent. */
const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** With no keys, everyone may pass. */
export function checkApiKey(authorization: string | undefined, keys: readonly string[]): void {
  if (keys.length === 0) return;
  const given = digest(/^bearer +([^ ].*)$/i.exec(authorization ?? '')?.[1] ?? '');
  if (keys.filter((key) => timingSafeEqual(digest(key), given)).length > 0) return;
  throw new ScanlineError(
    'unauthorized',
    'This route needs a valid API key. Send it as "Authorization: Bearer KEY".',
  );
}
