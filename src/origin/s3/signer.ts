import { createHash } from 'node:crypto';
import { AwsV4Signer } from 'aws4fetch';
import type { Headers } from '../web/site.js';
import { regionOf, type Environment } from './bucket.js';

interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

export interface S3Settings {
  /** `chain` also takes profiles and roles, and so may contact their services. */
  readonly s3Credentials: 'environment' | 'chain';
  readonly s3Addressing: 'auto' | 'path' | 'virtual';
}

/** Gives the headers that a request needs: a PUT of `body`, or else a GET. */
export type Signer = (url: URL, options?: { headers?: Headers; body?: Uint8Array }) => Promise<Headers>;

async function credentialSource(
  kind: S3Settings['s3Credentials'],
  environment: Environment,
): Promise<() => Promise<Credentials | undefined>> {
  // It keeps what it has found, and renews that before it expires.
  if (kind === 'chain') return (await import('@aws-sdk/credential-provider-node')).defaultProvider();
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = environment;
  const sessionToken = environment.AWS_SESSION_TOKEN || undefined;
  return async () =>
    accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined;
}

/** Signs with Signature Version 4. Without keys it adds nothing, which suits a public bucket. */
export async function openSigner(
  kind: S3Settings['s3Credentials'],
  environment: Environment,
): Promise<Signer> {
  const credentials = await credentialSource(kind, environment);
  return async (url, { headers = {}, body } = {}) => {
    // S3 refuses a request that is signed both in its URL and in its headers.
    const keys = url.searchParams.has('X-Amz-Signature') ? undefined : await credentials();
    if (!keys) return headers;
    const signed = await new AwsV4Signer({
      url: url.href,
      method: body ? 'PUT' : 'GET',
      headers: {
        ...headers,
        'x-amz-content-sha256': createHash('sha256')
          .update(body ?? '')
          .digest('hex'),
      },
      service: 's3',
      region: regionOf(environment),
      accessKeyId: keys.accessKeyId,
      secretAccessKey: keys.secretAccessKey,
      sessionToken: keys.sessionToken,
    }).sign();
    return Object.fromEntries(signed.headers);
  };
}
