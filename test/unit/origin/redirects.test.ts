import { expect, test } from 'vitest';
import { COMMAND, startServing } from '../../support/command.js';
import { dialectService } from '../../support/dialects.js';
import { get, nextPath, serviceWith, webServer } from '../../support/origin.js';
import { photo, thumbnail } from '../../support/originals.js';

/** Redirects `go/...` to what follows it, in hex, and serves the photo everywhere else. */
async function redirecting() {
  const web = await webServer(({ url }, response) => {
    const to = /\/go\/(\w+)/.exec(url)?.[1];
    if (to) response.writeHead(302, { location: Buffer.from(to, 'hex').toString() }).end();
    else response.setHeader('etag', '"1"').end(photo);
  });
  const landed = () =>
    web.requests
      .filter(({ url }) => !url.includes('/go/'))
      .map(({ url, headers }) => [url, headers.authorization]);
  return { ...web, landed };
}

const go = (location) => `go/${Buffer.from(location).toString('hex')}`;

test('a redirect cannot leave its source on the same server', async () => {
  const web = await redirecting();
  const server = await serviceWith({
    sources: { web: `${web.url}/img/?key=1` },
    sourceHeaders: { web: { authorization: 'token' } },
  });
  for (const location of [
    '/private/a.jpg',
    '/images/a.jpg',
    '/img/../a.jpg',
    '/img/..%2fa.jpg',
    '/img/..;/a.jpg',
  ])
    for (const route of ['image', 'info'])
      expect([location, (await get(server, `/v1/${route}/web/${go(location)}`)).status]).toEqual([
        location,
        502,
      ]);
  expect(web.landed()).toEqual([]);
  expect((await get(server, `/v1/image/web/${go('/img/a.jpg')}?w=50`)).body).toEqual(thumbnail);
  expect(web.landed()).toEqual([['/img/a.jpg?key=1', 'token']]);
});

test("a redirect to an allowed URL or another source on the same server goes without the first's credentials", async () => {
  const web = await redirecting();
  const server = await serviceWith({
    sources: { web: `${web.url}/img/?key=1`, second: `${web.url}/second/` },
    sourceHeaders: { web: { authorization: 'one' }, second: { authorization: 'two' } },
    allowedUrls: [`${web.url}/open/`],
  });
  for (const location of ['/open/a.jpg', '/second/a.jpg'])
    expect((await get(server, `/v1/image/web/${go(location)}?w=50`)).body).toEqual(thumbnail);
  expect((await get(server, `/v1/image/web/${go(`/open/${go('/img/a.jpg')}`)}`)).status).toBe(502);
  expect(web.landed()).toEqual([
    ['/open/a.jpg', undefined],
    ['/second/a.jpg', 'two'],
  ]);
});

test("a dialect's list holds for redirects, also when another caller has had the original", async () => {
  const web = await redirecting();
  const images = { remotePatterns: [{ hostname: '127.0.0.1', pathname: '/site/open/**' }] };
  const server = await dialectService(
    { nextjs: '' },
    {},
    { SCANLINE_NEXTJS: JSON.stringify(images) },
    { sources: { site: `${web.url}/site/`, vault: `${web.url}/vault/` } },
  );
  const [toVault, toClosed] = ['/vault/a.jpg', '/site/closed/a.jpg'].map(
    (location) => `open/${go(location)}`,
  );
  expect((await get(server, `/v1/image/site/${toVault}`)).status).toBe(200);
  expect((await get(server, nextPath(`/${toClosed}`))).status).toBe(200);
  for (const url of [`/${toVault}`, `${web.url}/site/${toVault}`, `${web.url}/site/${toClosed}`])
    expect([url, (await get(server, nextPath(url))).status]).toEqual([url, 502]);
  expect(web.landed()).toHaveLength(2);
});

test('a result that a wider list has cached is not served under a narrower one', async () => {
  const web = await redirecting();
  const server = await dialectService(
    { imgproxy: '' },
    {},
    { IMGPROXY_ALLOWED_SOURCES: `${web.url}/` },
    { allowedUrls: [`${web.url}/open/`] },
  );
  const url = `${web.url}/open/${go('/closed/a.jpg')}`;
  expect((await get(server, `/_/plain/${url}`)).status).toBe(200);
  expect((await get(server, `/v1/fetch?url=${url}`)).status).toBe(403);
});

test.each([
  ['replaces undici, as Bun does', 'undici'],
  ['has a BlockList that blocks nothing', 'blocklist'],
])('a wildcard does not reach loopback on a runtime that %s', async (_, STAND_IN) => {
  const web = await redirecting();
  const { url } = await startServing(
    process.execPath,
    ['--import', './test/support/stand-ins.js', COMMAND, 'serve'],
    {
      env: { STAND_IN, SCANLINE_ALLOWED_URLS: '*', SCANLINE_SOURCES: `web=${web.url}/img/` },
    },
  );
  expect((await fetch(`${url}/v1/fetch?url=${web.url}/a.jpg`)).status).toBe(403);
  expect((await fetch(`${url}/v1/image/web/a.jpg?w=9`)).status).toBe(200);
  expect(web.landed()).toEqual([['/img/a.jpg', undefined]]);
});
