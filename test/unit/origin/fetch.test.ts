import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../../src/config/config.js';
import { buildServer } from '../../../src/http/server.js';
import { sign } from '../../../src/index.js';
import { normalised, readAllowed } from '../../../src/origin/allow-list.js';
import { isPublic } from '../../../src/origin/web/public-network.js';
import { transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fetchPath, folderWith, get, serviceWith, webServer } from '../../support/origin.js';
import { other, photo, thumbnail } from '../../support/originals.js';
import { jsonOf } from '../../support/server.js';
import { expectTamperProof } from '../../support/tampering.js';

/** Never connected to: the injected connector leads every address to the loopback mock. */
const PUBLIC = '93.184.216.34';

async function internet(names, settings) {
  const web = await webServer(({ url }, response) => {
    const location = new URL(url, 'http://host').searchParams.get('to');
    if (location) response.writeHead(302, { location }).end();
    else response.setHeader('etag', '"1"').end(photo);
  });
  const connected = [];
  const network = {
    resolve: async (name) => (typeof names[name] === 'function' ? names[name]() : (names[name] ?? [])),
    async connect(address) {
      connected.push(address);
      const socket = connect(new URL(web.url).port, '127.0.0.1');
      await once(socket, 'connect');
      return socket;
    },
  };
  const app = await buildServer({ settings: loadConfig({}, { workers: 1, ...settings }), network }, false);
  await app.listen({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => app.close());
  return { web, connected, server: app.server.address() };
}

test.each([
  ['https://a.test/img', 'HTTPS://A.test.:443/x/../%69mg/cat.jpg#top', 'any'],
  ['a.test', 'http://a.test/cat.jpg', 'any'],
  ['*.a.test', 'https://b.c.a.test/cat.jpg', 'public'],
  ['*', 'http://a.test:81/', 'public'],
  ...[
    'https://a.test/images/cat.jpg',
    'https://a.test/img/../secret',
    'https://a.test/img/%2e%2e/secret',
    'https://a.test/img/..%2fsecret',
    'https://a.test/img/..;/secret',
    'https://a.test/img\\..\\secret',
    'http://a.test/img/cat.jpg',
    'https://a.test:444/img/cat.jpg',
    'https://a.test.b.test/img/cat.jpg',
    'https://a.test@b.test/img/cat.jpg',
    'https://user@a.test/img/cat.jpg',
  ].map((url) => ['https://a.test/img', url, undefined]),
  ['*.a.test', 'https://bada.test/', undefined],
  ['*', 'file:///etc/passwd', undefined],
  ['*', 's3://bucket/key', undefined],
])('%s lets %s reach %s', (pattern, text, reach) => {
  const url = normalised(text);
  expect(url && readAllowed(pattern)(url)).toBe(reach);
});

test('special addresses are not public, however they are wrapped', () => {
  const special =
    '0.0.0.0 10.1.2.3 100.64.0.1 127.9.9.9 169.254.1.1 172.31.0.1 192.168.0.1 224.0.0.1 255.255.255.255 :: ::1 fe80::1 fd00::1 ff02::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1::1 2001::1 name';
  expect(special.split(' ').filter(isPublic)).toEqual([]);
  expect([PUBLIC, '172.32.0.1', '2606:2800::1'].every(isPublic)).toBe(true);
});

test('a wildcard connects only to the public address that it checked, on every redirect', async () => {
  const answers = [[PUBLIC], ['127.0.0.1']];
  const names = {
    'open.test': [PUBLIC],
    'inner.test': ['10.0.0.1'],
    'mixed.test': [PUBLIC, '::1'],
    'fickle.test': () => answers.shift(),
  };
  const { web, connected, server } = await internet(names, { allowedUrls: ['*'] });
  for (const url of ['http://open.test/cat.jpg?a=1', 'http://open.test/?to=http://fickle.test/cat.jpg'])
    expect((await get(server, fetchPath(url))).body).toEqual(thumbnail);
  expect(web.requests[0]).toMatchObject({ url: '/cat.jpg?a=1', headers: { host: 'open.test' } });
  const refused = [
    'http://inner.test/',
    'http://mixed.test/',
    web.url,
    'http://2130706433/',
    'http://[::ffff:7f00:1]/',
  ];
  for (const url of [...refused, ...refused.map((to) => `http://open.test/?to=${encodeURIComponent(to)}`)])
    expect([url, (await get(server, fetchPath(url))).status]).toEqual([url, 403]);
  expect(new Set(connected)).toEqual(new Set([PUBLIC]));
});

test('only sources and named prefixes are fetched, and a source with its credentials', async () => {
  const web = await webServer(({ url }, response) =>
    url.includes('away')
      ? response.writeHead(302, { location: '/closed/cat.jpg' }).end()
      : response.end(photo),
  );
  const server = await serviceWith({
    sources: { web: `${web.url.replace('//', '//me@')}/own?key=1` },
    allowedUrls: [`${web.url}/open/`],
  });
  for (const path of ['/own/a%20b.jpg?key=2&size=3', '/open/cat.jpg'])
    expect((await get(server, fetchPath(web.url + path))).body).toEqual(thumbnail);
  expect(web.requests.map(({ url, headers }) => [url, headers.authorization])).toEqual([
    ['/own/a%20b.jpg?key=1&size=3', `Basic ${btoa('me:')}`],
    ['/open/cat.jpg', undefined],
  ]);
  for (const path of ['/closed/cat.jpg', '/open/away', '/owner/cat.jpg'])
    expect((await get(server, fetchPath(web.url + path))).status).toBe(403);
  expect(web.requests).toHaveLength(3);
  expect((await get(server, '/v1/fetch?w=5')).status).toBe(400);
});

test('a signed fetch cannot be changed', async () => {
  const web = await webServer(({ url }, response) => response.end(url === '/cat.jpg' ? photo : other));
  const server = await serviceWith({ sources: { web: web.url }, signingKeys: ['key'] });
  await expectTamperProof(
    server,
    sign(fetchPath(`${web.url}/cat.jpg`), 'key'),
    [`url=${web.url}/dog.jpg`, 'h=5'],
    100,
  );
});

test('the fallback is transformed like the missing image, marked, and cached briefly', async () => {
  const server = await serviceWith({
    sources: { photos: folderWith({ 'none.jpg': photo, 'dog.jpg': other }).url },
    fallback: 'photos/none.jpg',
  });
  const { status, headers, body } = await get(server, '/v1/image/photos/cat.jpg?w=50');
  expect([
    status,
    body,
    headers['scanline-fallback'],
    headers['cache-control'],
    headers['last-modified'],
  ]).toEqual([200, thumbnail, 'true', 'public, max-age=60', undefined]);
  expect((await get(server, '/v1/image/photos/dog.jpg?w=50')).headers['scanline-fallback']).toBeUndefined();
  expect((await get(server, '/v1/image/photos/cat.jpg?composite=photos/gone.png')).status).toBe(404);
});

test("an original's own bytes are sent where that is allowed, if it is an image", async () => {
  const sources = {
    photos: folderWith({
      'cat.jpg': photo,
      'icon.svg': fixture('icon.svg'),
      'page.jpg': fixture('page.html'),
    }).url,
  };
  expect((await get(await serviceWith({ sources }), '/v1/image/photos/cat.jpg?raw=true')).status).toBe(403);
  const server = await serviceWith({ sources, allowRaw: true });
  expect(await get(server, '/v1/image/photos/cat.jpg?raw=true')).toMatchObject({
    body: photo,
    headers: { 'content-type': 'image/jpeg' },
  });
  expect((await get(server, '/v1/image/photos/cat.jpg?raw=false&w=50')).body).toEqual(thumbnail);
  expect((await get(server, '/v1/image/photos/icon.svg?raw')).headers['content-security-policy']).toMatch(
    /sandbox/,
  );
  expect((await get(server, '/v1/image/photos/page.jpg?raw')).status).toBe(415);
  expect(jsonOf(await get(server, '/v1/image/photos/cat.jpg?raw&w=5')).code).toBe('invalid_query');
});

test('client hints fill in what the URL leaves open, once they are switched on', async () => {
  const sources = { photos: folderWith({ 'cat.jpg': photo }).url };
  const [off, on] = [await serviceWith({ sources }), await serviceWith({ sources, clientHints: true })];
  const hints = { 'sec-ch-width': '47', 'sec-ch-dpr': '2' };
  const ask = async (server, query, headers = hints) => {
    const answer = await get(server, `/v1/image/photos/cat.jpg?${query}`, headers);
    return [answer.body, answer.headers.vary];
  };
  expect(await ask(on, '')).toEqual([thumbnail, 'Sec-CH-Width, Width']);
  expect(await ask(on, 'w=25')).toEqual([thumbnail, 'Sec-CH-DPR, DPR']);
  expect(await ask(on, 'w=25', {})).toEqual([await transformed(photo, 'w=25'), 'Sec-CH-DPR, DPR']);
  expect(await ask(on, 'w=50&dpr=1')).toEqual([thumbnail, undefined]);
  expect(await ask(off, 'w=50')).toEqual([thumbnail, undefined]);
});
