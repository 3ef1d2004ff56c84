import { escapePath, headerOf, type Response } from '../web/site.js';
import type { Cause } from '../sources/source.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** An error's document is a few hundred bytes. */
const MAX_ERROR_BYTES = 16_384;

export const regionOf = (environment: Environment): string =>
  environment.AWS_REGION || environment.AWS_DEFAULT_REGION || 'us-east-1';

function endpointOf(environment: Environment): URL | undefined {
  const endpoint = environment.AWS_ENDPOINT_URL_S3 || environment.AWS_ENDPOINT_URL;
  if (!endpoint) return undefined;
  if (/^https?:\/\//i.test(endpoint) && URL.canParse(endpoint)) return new URL(endpoint);
  throw new Error('AWS_ENDPOINT_URL is not an http or https URL');
}

/** The keys under `s3://bucket/prefix` begin with this: nothing, or the decoded prefix and a slash. */
export function prefixOf({ pathname }: URL): string {
  const prefix = decodeURIComponent(pathname.replaceAll(/%(?![\da-f]{2})/gi, '%25'));
  return prefix.replace(/\/?$/, '/').slice(1);
}

/** Where `s3://bucket/prefix` is served, with its last slash. */
export function bucketUrl(url: URL, environment: Environment, addressing = 'auto'): URL {
  const [bucket, region, own] = [url.hostname, regionOf(environment), endpointOf(environment)];
  const { protocol, host, pathname } =
    own ?? new URL(`https://s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`);
  const at = (name: string, path: string): URL =>
    new URL(`${protocol}//${name}${pathname.replace(/\/$/, '')}/${path}${escapePath(prefixOf(url))}`);
  // The bucket "s3" at s3.example.com has one label too few to be meant so.
  const isBucketsOwn = own && host.startsWith(`${bucket}.`) && /\..+\..+\.|\.localhost\b/.test(host);
  if (addressing !== 'path' && isBucketsOwn) return at(host, '');
  // Amazon's certificate covers no bucket with a dot in its name.
  const virtual = addressing === 'auto' ? !own && !bucket.includes('.') : addressing === 'virtual';
  return virtual ? at(`${bucket}.${host}`, '') : at(host, `${bucket}/`);
}

/** The code of S3's error document, and the bucket's region if it tells. The rest of it may hold a key. */
export async function explainError(response: Response): Promise<Cause> {
  let text = '';
  for await (const chunk of response.body) if ((text += String(chunk)).length > MAX_ERROR_BYTES) break;
  const region = headerOf(response, 'x-amz-bucket-region') ?? /<Region>([\w.-]{1,64})</.exec(text)?.[1];
  const code = /<Code>([\w.-]{1,64})</.exec(text)?.[1] ?? 'bad_status';
  return { code, status: response.statusCode, region };
}
