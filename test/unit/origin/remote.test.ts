import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { transformed } from '../../support/engine.js';
import { get, serviceWith, webServer } from '../../support/origin.js';
import { other, photo, serveFrom, thumbnail } from '../../support/originals.js';
import { PATIENCE } from '../../support/patience.js';
import { jsonOf } from '../../support/server.js';
import { metric } from '../../support/sockets.js';

const CAT = '/v1/image/web/cat.jpg';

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
    const { web, server } = await serveFrom(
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
  const { web, server } = await serveFrom(
    (_, response) => response.setHeader('etag', `"${file.length}"`).end(file),
    { sourceCacheBytes: 0 },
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
  const { web, server } = await serveFrom(
    (_, response) => (download = response).setHeader('etag', '"1"').write(photo.subarray(0, 2000)),
    { sourceTimeoutMs: 600_000 },
  );
  const first = new AbortController();
  const leaving = get(server, `${CAT}?w=50`, {}, { signal: first.signal });
  await vi.waitUntil(async () => (await metric(server, 'running_jobs')) === 1, PATIENCE);
  const others = Array.from({ length: 5 }, () => get(server, `${CAT}?w=50`));
  await vi.waitUntil(async () => (await metric(server, 'cache_total{result="collapsed"}')) === 5, PATIENCE);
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
  const { server } = await serveFrom(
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
  await vi.waitUntil(async () => (await metric(server, 'running_jobs')) === 1, PATIENCE);
  client.abort();
  await Promise.all([leaving, hangUps[1]]);
  expect(await metric(server, 'running_jobs')).toBe(0);
});

test('output flows while the original downloads, and a broken download leaves no result', async () => {
  let download;
  const { server } = await serveFrom((_, response) => {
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

test('redirects stay within the source and are few, and failures name no secret', async () => {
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
  const settings = {
    sources: { web: `${web.url.replace('//', '//user:hunter%402@')}/img/?token=hunter3` },
    maxBytes: 200_000,
    logger: { level: 'trace', stream: { write: (line) => (logged += line) } },
  };
  const server = await serviceWith({ ...settings, sourceTimeoutMs: 600_000 });
  const impatient = await serviceWith({ ...settings, sourceTimeoutMs: 300 });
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
      const asked = ['silent', 'stalled'].includes(name) ? impatient : server;
      const { status, body } = await get(asked, `/v1/image/web/${name}?w=50`);
      expect([name, status]).toEqual([name, expected]);
      expect(String(body)).not.toMatch(/hunter|127\.0\.0\.1/);
    }),
  );
  expect(elsewhere.requests).toHaveLength(0);
  expect(logged).toContain('/v1/image/web/away');
  expect(logged).not.toContain('hunter');
});
