import { once } from 'node:events';
import S3rver from 's3rver';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bucketUrl, signatureHeaders } from '../../../src/origin/sources/s3.js';
import { scratchFolder } from '../../support/command.js';
import { transformed } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';
import { get, serviceWith, webServer } from '../../support/origin.js';
import { jsonOf } from '../../support/server.js';
import { metric } from '../../support/sockets.js';

const [photo, other] = await Promise.all(
  [1, 2].map((seed) =>
    fromPixels(scene(800, 600, 3, seed))
      .jpeg()
      .toBuffer(),
  ),
);
const thumbnail = await transformed(photo, 'w=50');
const CAT = '/v1/image/web/cat.jpg';

async function serve(handler, settings = {}) {
  const web = await webServer(handler);
  return { web, server: await serviceWith({ sources: { web: `${web.url}/img` }, ...settings }) };
}

test.each([
  ['an ETag', 'etag', 'if-none-match', ['"one"', '"two"']],
  [
    'a date',
    'last-modified',
    'if-modified-since',
    ['Mon, 01 Jan 2024 00:00:00 GMT', 'Tue, 02 Jan 2024 00:00:00 GMT'],
  ],
  ['no validator', 'x-unknown', 'x-never', ['one', 'two']],
])(
  'a server with %s is asked once a request, and a new original is noticed',
  async (_, header, condition, values) => {
    let current = 0;
    const { web, server } = await serve(
      ({ headers }, response) => {
        const unchanged = headers[condition] === values[current];
        response
          .writeHead(unchanged ? 304 : 200, { [header]: values[current] })
          .end(unchanged ? undefined : [photo, other][current]);
      },
      { sourceTtl: 0 },
    );
    expect((await get(server, `${CAT}?w=50`)).body).toEqual(thumbnail);
    expect((await get(server, `${CAT}?w=50`)).headers['cache-status']).toBe('Scanline; hit');
    expect(web.requests[1].headers[condition]).toBe(header === 'x-unknown' ? undefined : values[0]);
    current = 1;
    expect((await get(server, `${CAT}?w=50`)).body).toEqual(await transformed(other, 'w=50'));
    expect(web.requests).toHaveLength(3);
  },
);

test('within the TTL a hit asks nothing, and a miss never files a new original under the old name', async () => {
  let file = photo;
  const { web, server } = await serve((_, response) =>
    response.setHeader('etag', `"${file.length}"`).end(file),
  );
  const { etag } = (await get(server, `${CAT}?w=50`)).headers;
  file = other;
  expect((await get(server, `${CAT}?w=50`)).body).toEqual(thumbnail);
  expect(web.requests).toHaveLength(1);
  expect((await get(server, `${CAT}?w=60`)).body).toEqual(await transformed(other, 'w=60'));
  expect(web.requests).toHaveLength(2);
  expect((await get(server, `${CAT}?w=50`, { 'if-none-match': etag })).body).toEqual(
    await transformed(other, 'w=50'),
  );
});

test('identical requests share one fetch and one job, even if the first client leaves', async () => {
  let download;
  const { web, server } = await serve((_, response) =>
    (download = response).setHeader('etag', '"1"').write(photo.subarray(0, 2000)),
  );
  const first = new AbortController();
  const leaving = get(server, `${CAT}?w=50`, {}, { signal: first.signal });
  await vi.waitUntil(async () => (await metric(server, 'running_jobs')) === 1, 10_000);
  const others = Array.from({ length: 5 }, () => get(server, `${CAT}?w=50`));
  await vi.waitUntil(async () => (await metric(server, 'cache_total{result="collapsed"}')) === 5, 10_000);
  first.abort();
  await expect(leaving).rejects.toThrow();
  download.end(photo.subarray(2000));
  for (const { body, headers } of await Promise.all(others)) {
    expect([body, headers['cache-status']]).toEqual([thumbnail, 'Scanline; fwd=miss; collapsed']);
  }
  expect(web.requests).toHaveLength(1);
});

test('info hangs up once it has the header, and so does a job that everyone has left', async () => {
  const hangUps = [];
  const { server } = await serve(
    (_, response) => {
      hangUps.push(once(response, 'close'));
      response.setHeader('etag', '"1"').write(photo.subarray(0, 2000));
    },
    { sourceTimeoutMs: 600_000, idleMs: 600_000 },
  );
  expect(jsonOf(await get(server, '/v1/info/web/cat.jpg'))).toMatchObject({ width: 800, height: 600 });
  await hangUps[0];
  const client = new AbortController();
  const leaving = get(server, CAT, {}, { signal: client.signal }).catch(() => undefined);
  await vi.waitUntil(async () => (await metric(server, 'running_jobs')) === 1, 10_000);
  client.abort();
  await Promise.all([leaving, hangUps[1]]);
  expect(await metric(server, 'running_jobs')).toBe(0);
});

test('output flows while the original downloads, and a broken download leaves no result', async () => {
  let download;
  const { server } = await serve((_, response) => {
    response.writeHead(200, { etag: '"1"', 'content-length': photo.length });
    if (download) response.end(photo);
    else (download = response).write(photo.subarray(0, -3000));
  });
  const partial = await fetch(`${server.url}${CAT}?format=ppm`);
  expect(partial.status).toBe(200);
  download.destroy();
  await expect(partial.arrayBuffer()).rejects.toThrow();
  const { body, headers } = await get(server, `${CAT}?format=ppm`);
  expect(headers['cache-status']).toBe('Scanline; fwd=miss');
  expect(body.equals(await transformed(photo, 'format=ppm'))).toBe(true);
});

test('redirects stay within the origin and are few, and failures name no secret', async () => {
  const elsewhere = await webServer((_, response) => response.end(photo));
  const web = await webServer(({ url }, response) => {
    const name = url.split('?')[0].split('/').at(-1);
    const redirect = (location) => response.writeHead(302, { location }).end();
    if (name === 'away') redirect(`${elsewhere.url}/cat.jpg`);
    else if (/^hop[1-9]/.test(name)) redirect(`hop${name.at(-1) - 1}`);
    else if (/^\d+$/.test(name)) response.writeHead(Number(name)).end(photo);
    else if (name === 'reset') response.destroy();
    else if (name === 'stalled') response.setHeader('etag', '"1"').write(photo.subarray(0, 2000));
    else if (name === 'large') response.write(Buffer.alloc(300_000));
    else if (name !== 'silent') response.end(photo);
  });
  let logged = '';
  const server = await serviceWith({
    sources: { web: `${web.url.replace('//', '//user:hunter%402@')}/img/?token=hunter3` },
    sourceTimeoutMs: 1500,
    maxBytes: 200_000,
    logger: { level: 'trace', stream: { write: (line) => (logged += line) } },
  });
  expect((await get(server, '/v1/image/web/a%20b/%2541%3F.jpg?w=50')).body).toEqual(thumbnail);
  expect(web.requests[0]).toMatchObject({
    url: '/img/a%20b/%2541%3F.jpg?token=hunter3',
    headers: { authorization: `Basic ${btoa('user:hunter@2')}` },
  });
  const statuses = {
    hop3: 200,
    hop4: 502,
    away: 502,
    404: 404,
    410: 404,
    403: 502,
    500: 502,
    206: 502,
    reset: 502,
    silent: 502,
    stalled: 502,
    large: 413,
  };
  await Promise.all(
    Object.entries(statuses).map(async ([name, expected]) => {
      const { status, body } = await get(server, `/v1/image/web/${name}?w=50`);
      expect([name, status]).toEqual([name, expected]);
      expect(String(body)).not.toMatch(/hunter|127\.0\.0\.1/);
    }),
  );
  expect(elsewhere.requests).toHaveLength(0);
  expect(logged).toContain('/v1/image/web/away');
  expect(logged).not.toContain('hunter');
});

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
  const { authorization } = await signatureHeaders(
    new URL(`https://examplebucket.s3.amazonaws.com/${query}`),
    {
      AWS_ACCESS_KEY_ID: 'AKIAIOSFODNN7EXAMPLE',
      AWS_SECRET_ACCESS_KEY: 'wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY',
    },
  );
  expect(authorization).toContain(`Signature=${signature}`);
});

test("without an endpoint, a bucket is at its region's address", () => {
  const at = (url) => bucketUrl(new URL(url), { AWS_REGION: 'eu-west-1' }).href;
  expect(at('s3://media/a/b')).toBe('https://media.s3.eu-west-1.amazonaws.com/a/b');
  expect(at('s3://my.media')).toBe('https://s3.eu-west-1.amazonaws.com/my.media');
});
