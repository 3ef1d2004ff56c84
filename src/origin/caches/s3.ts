import { bucketUrl, explainError } from '../s3/bucket.js';
import { openSigner, type S3Settings } from '../s3/signer.js';
import { openDispatcher, send } from '../web/dispatcher.js';
import { seal, StoreError, unseal, type Store } from './store.js';

/** A bucket that is silent for this long counts as down, and is left alone for a while. */
const TIMEOUT_MS = 3000;
const REST_MS = 5000;

/** Results that replicas share, and that outlive them. The bucket's lifecycle rules bound its size. */
export async function s3Store(url: URL, settings: S3Settings): Promise<Store> {
  const environment = { ...process.env };
  const base = bucketUrl(url, environment, settings.s3Addressing);
  const sign = await openSigner(settings.s3Credentials, environment);
  const dispatcher = openDispatcher(TIMEOUT_MS);
  let down: { readonly until: number; readonly error: unknown } | undefined;

  /** A PUT of `body`, or else a GET. Gives nothing for a key that is not there. */
  async function call(key: string, body?: Buffer): Promise<Buffer | undefined> {
    if (down && performance.now() < down.until) throw down.error;
    const target = new URL(`${key}.scanline`, base);
    try {
      const response = await send(dispatcher, target, {
        method: body ? 'PUT' : 'GET',
        headers: await sign(target, { body }),
        body,
        headersTimeout: TIMEOUT_MS,
        bodyTimeout: TIMEOUT_MS,
      });
      if (response.statusCode === 200) return Buffer.from(await response.body.arrayBuffer());
      const cause = await explainError(response);
      if (!body && cause.status === 404 && cause.code !== 'NoSuchBucket') return undefined;
      throw new StoreError(cause);
    } catch (error) {
      if (/Timeout|Credentials/.test((error as Error).name))
        down = { until: performance.now() + REST_MS, error };
      throw error;
    }
  }

  return {
    async get(key) {
      const sealed = await call(key);
      return sealed && unseal(key, sealed);
    },
    put: async (key, entry) => void (await call(key, seal(key, entry))),
    close: () => void dispatcher.destroy(),
  };
}
