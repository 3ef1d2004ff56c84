import { AwsV4Signer } from 'aws4fetch';
import type { Source } from './source.js';
import { webSource } from './web.js';

type Environment = Readonly<Record<string, string | undefined>>;

const EMPTY_BODY_SHA256 = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';

const regionOf = (environment: Environment): string =>
  environment.AWS_REGION || environment.AWS_DEFAULT_REGION || 'us-east-1';

/** Where `s3://bucket/prefix` is served. */
export function bucketUrl({ hostname: bucket, pathname: prefix }: URL, environment: Environment): URL {
  const endpoint = environment.AWS_ENDPOINT_URL_S3 || environment.AWS_ENDPOINT_URL;
  if (endpoint) {
    if (!/^https?:\/\//i.test(endpoint) || !URL.canParse(endpoint))
      throw new Error('AWS_ENDPOINT_URL is not an http or https URL');
    return new URL(`${endpoint.replace(/\/$/, '')}/${bucket}${prefix}`);
  }
  const host = `s3.${regionOf(environment)}.amazonaws.com`;
  // Amazon's certificate covers no bucket with a dot in its name.
  return new URL(
    bucket.includes('.') ? `https://${host}/${bucket}${prefix}` : `https://${bucket}.${host}${prefix}`,
  );
}

/** The Signature Version 4 headers of a GET. Without keys there are none, which suits a public bucket. */
export async function signatureHeaders(url: URL, environment: Environment): Promise<Record<string, string>> {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = environment;
  if (!accessKeyId || !secretAccessKey) return {};
  const { headers } = await new AwsV4Signer({
    url: url.href,
    headers: { 'x-amz-content-sha256': EMPTY_BODY_SHA256 },
    service: 's3',
    region: regionOf(environment),
    accessKeyId,
    secretAccessKey,
    sessionToken: environment.AWS_SESSION_TOKEN || undefined,
  }).sign();
  return Object.fromEntries(headers);
}

/** The objects under a prefix of a bucket, in S3 or a store that speaks its protocol. */
export function s3Source(url: URL, timeoutMs: number): Source {
  const environment = { ...process.env };
  return webSource(bucketUrl(url, environment), timeoutMs, (target) => signatureHeaders(target, environment));
}
