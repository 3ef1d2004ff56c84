import S3rver from 's3rver';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bucketUrl } from '../../../src/origin/s3/bucket.js';
import { openSigner } from '../../../src/origin/s3/signer.js';
import { scratchFolder } from '../../support/command.js';
import { transformed } from '../../support/engine.js';
import { get, loggedService, serviceWith, webServer, withEnvironment } from '../../support/origin.js';
import { other, photo, thumbnail } from '../../support/originals.js';
import { jsonOf } from '../../support/server.js';

const CAT = '/v1/image/media/cat.jpg?w=50';
const KEYS = { AWS_ACCESS_KEY_ID: 'ID', AWS_SECRET_ACCESS_KEY: 'hunter2', AWS_SESSION_TOKEN: '' };

test('S3 objects are read with the keys and endpoint of the AWS variables', async () => {
  const store = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory: scratchFolder(),
    configureBuckets: [{ name: 'media' }],
  });
  const endpoint = `http://127.0.0.1:${(await store.run()).port}`;
  onTestFinished(() => {
    vi.unstubAllEnvs();
    store.httpServer.closeAllConnections();
    return store.close();
  });
  const key = encodeURIComponent('a cat+(1).jpg');
  const put = (body) => fetch(`${endpoint}/media/2026/${key}`, { method: 'PUT', body });
  const start = (accessKey) => {
    vi.stubEnv('AWS_ENDPOINT_URL_S3', endpoint);
    vi.stubEnv('AWS_ACCESS_KEY_ID', accessKey);
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'S3RVER');
    vi.stubEnv('AWS_SESSION_TOKEN', '');
    return serviceWith({ sources: { media: 's3://media/2026' }, sourceTtl: 0 });
  };
  const server = await start('S3RVER');
  const path = `/v1/image/media/${key}?w=50`;
  expect((await get(server, path)).status).toBe(404);
  await put(photo);
  expect((await get(server, path)).body).toEqual(thumbnail);
  expect((await get(server, path)).headers['cache-status']).toBe('Scanline; hit');
  await put(other);
  expect((await get(server, path)).body).toEqual(await transformed(other, 'w=50'));
  expect(jsonOf(await get(await start('UNKNOWN'), path))).toMatchObject({
    status: 502,
    detail: expect.stringContaining('403'),
  });
});

test.each([
  ['?lifecycle', 'fea454ca298b7da1c68078a5d1bdbfbbe0d65c699e0f91ac7a200a0136783543'],
  ['?max-keys=2&prefix=J', '34b48302e7b5fa45bde8084f4b7868a86f0a534bc59db6670ed5711ef69dc6f7'],
])('the signature of %s is the one in the S3 API reference', async (query, signature) => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2013, 4, 24) });
  onTestFinished(() => vi.useRealTimers());
  const sign = await openSigner('environment', {
    AWS_ACCESS_KEY_ID: 'AKIAIOSFODNN7EXAMPLE',
    AWS_SECRET_ACCESS_KEY: 'wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY',
  });
  const { authorization } = await sign(new URL(`https://examplebucket.s3.amazonaws.com/${query}`));
  expect(authorization).toContain(`Signature=${signature}`);
});

test("without an endpoint, a bucket is at its region's address", () => {
  const at = (url) => bucketUrl(new URL(url), { AWS_REGION: 'eu-west-1' }).href;
  expect(at('s3://media/a/b')).toBe('https://media.s3.eu-west-1.amazonaws.com/a/b/');
  expect(at('s3://my.media')).toBe('https://s3.eu-west-1.amazonaws.com/my.media/');
});

test.each([
  [
    's3://media/a+b c',
    { AWS_REGION: 'cn-north-1' },
    'auto',
    'https://media.s3.cn-north-1.amazonaws.com.cn/a%2Bb%20c/',
  ],
  [
    's3://media/a%2Bb/50%',
    { AWS_ENDPOINT_URL: 'http://minio:9000/' },
    'auto',
    'http://minio:9000/media/a%2Bb/50%25/',
  ],
  [
    's3://media',
    { AWS_ENDPOINT_URL: 'https://media.fra1.store.test' },
    'auto',
    'https://media.fra1.store.test/',
  ],
  ['s3://media', { AWS_ENDPOINT_URL: 'https://media.store.test' }, 'auto', 'https://media.store.test/media/'],
  ['s3://media', { AWS_ENDPOINT_URL: 'https://store.test' }, 'virtual', 'https://media.store.test/'],
  ['s3://media', {}, 'path', 'https://s3.us-east-1.amazonaws.com/media/'],
])('%s with %o and %s addressing is at %s', (url, environment, addressing, expected) => {
  expect(bucketUrl(new URL(url), environment, addressing).href).toBe(expected);
});

test('a missing bucket is no missing key, and the log has the code and the right region', async () => {
  const answers = {
    key: [404, 'NoSuchKey'],
    bucket: [404, 'NoSuchBucket'],
    moved: [301, 'PermanentRedirect'],
  };
  const store = await webServer(({ url }, response) => {
    const [status, code] = answers[url.split('/').at(-1)];
    response
      .writeHead(status, { 'x-amz-bucket-region': 'eu-north-1' })
      .end(`<Error><Code>${code}</Code><StringToSign>hunter2</StringToSign></Error>`);
  });
  withEnvironment({ ...KEYS, AWS_ENDPOINT_URL_S3: store.url });
  const server = await loggedService({ sources: { media: 's3://media' } });
  expect((await get(server, '/v1/image/media/key')).status).toBe(404);
  expect(jsonOf(await get(server, '/v1/image/media/bucket'))).toMatchObject({
    status: 502,
    detail: expect.stringMatching(/bucket that does not exist/),
  });
  expect((await get(server, '/v1/image/media/moved')).status).toBe(502);
  expect(server.warnings()).toMatchObject([
    { source: 'media', code: 'NoSuchBucket' },
    { code: 'PermanentRedirect', status: 301, region: 'eu-north-1' },
  ]);
  expect(JSON.stringify(server.warnings())).not.toContain('hunter');
});

test.each([
  ['chain', 'ROLE'],
  ['environment', undefined],
])('with %s credentials, requests are signed by %s', async (s3Credentials, signer) => {
  const Expiration = new Date(Date.now() + 3_600_000).toISOString();
  const roles = await webServer((_, response) =>
    response.end(
      JSON.stringify({ AccessKeyId: 'ROLE', SecretAccessKey: 'hunter2', Token: 'token', Expiration }),
    ),
  );
  const store = await webServer((_, response) => response.setHeader('etag', '"1"').end(photo));
  // Every provider of the chain is either at the mock or off.
  withEnvironment({
    ...Object.fromEntries(
      Object.keys(process.env)
        .filter((name) => name.startsWith('AWS_'))
        .map((name) => [name, undefined]),
    ),
    AWS_CONFIG_FILE: `${scratchFolder()}/none`,
    AWS_SHARED_CREDENTIALS_FILE: `${scratchFolder()}/none`,
    AWS_CONTAINER_CREDENTIALS_FULL_URI: roles.url,
    AWS_EC2_METADATA_SERVICE_ENDPOINT: roles.url,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ENDPOINT_URL: roles.url,
    AWS_ENDPOINT_URL_S3: store.url,
  });
  const server = await serviceWith({ sources: { media: 's3://media' }, s3Credentials, sourceTtl: 0 });
  for (let count = 0; count < 2; count++) expect((await get(server, CAT)).body).toEqual(thumbnail);
  expect(/Credential=(\w+)/.exec(store.requests[1].headers.authorization)?.[1]).toBe(signer);
  expect(roles.requests).toHaveLength(signer ? 1 : 0);
});

test('replicas share results through a bucket, and one that refuses gives misses and a warning', async () => {
  const objects = new Map([['/media/cat.jpg', photo]]);
  let refusing = false;
  const store = await webServer(async (request, response) => {
    const { method, url } = request;
    if (refusing && url.startsWith('/results'))
      return response.writeHead(403).end('<Code>AccessDenied</Code>');
    if (method === 'PUT') objects.set(url, Buffer.concat(await request.toArray()));
    response
      .writeHead(objects.has(url) ? 200 : 404, { etag: '"1"' })
      .end(method === 'GET' ? objects.get(url) : '');
  });
  withEnvironment({ ...KEYS, AWS_ENDPOINT_URL_S3: store.url });
  const settings = { sources: { media: 's3://media' }, cache: 's3://results/a+b' };
  const [one, two] = [await serviceWith(settings), await loggedService(settings)];
  expect((await get(one, CAT)).headers['cache-status']).toBe('Scanline; fwd=miss');
  expect([...objects.keys()][1]).toMatch(/^\/results\/a%2Bb\/\w+\.scanline$/);
  expect(await get(two, CAT)).toMatchObject({
    body: thumbnail,
    headers: { 'cache-status': 'Scanline; hit' },
  });
  refusing = true;
  expect(await get(two, CAT)).toMatchObject({
    body: thumbnail,
    headers: { 'cache-status': 'Scanline; fwd=miss' },
  });
  expect(two.warnings()).toMatchObject([{ code: 'AccessDenied', status: 403 }]);
});
