import type { Dispatcher } from 'undici';
import { bucketUrl, explainError } from '../s3/bucket.js';
import { openSigner, type S3Settings } from '../s3/signer.js';
import type { Headers } from '../web/site.js';
import type { WebFolder } from './web.js';

/** The objects under a prefix of a bucket, in S3 or a store that speaks its protocol. */
export async function bucketFolder(
  url: URL,
  headers: Headers,
  dispatcher: Dispatcher,
  settings: S3Settings,
): Promise<WebFolder> {
  const environment = { ...process.env };
  const sign = await openSigner(settings.s3Credentials, environment);
  return {
    base: bucketUrl(url, environment, settings.s3Addressing).href,
    site: { dispatcher, headers: (target) => sign(target, { headers }), explain: explainError },
  };
}
