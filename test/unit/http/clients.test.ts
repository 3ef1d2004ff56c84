import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { allowSlowHeaders, holdClock } from '../../support/clock.js';
import { transformed } from '../../support/engine.js';
import { folderWith, get, serviceWith } from '../../support/origin.js';
import { photo, thumbnail } from '../../support/originals.js';
import { PATIENCE } from '../../support/patience.js';
import { jsonOf } from '../../support/server.js';
import { bodyOf, metric, openUpload } from '../../support/sockets.js';

const CAT = '/v1/image/photos/cat.jpg';
const withPhotos = (settings) =>
  serviceWith({ sources: { photos: folderWith({ 'cat.jpg': photo }).url }, ...settings });

/** The start of an interlaced RGBA PNG, which needs its whole frame. */
function interlacedHead(side) {
  const head = Buffer.from(
    '89504e470d0a1a0a0000000d494844520000000000000000080600000100000000007fffff49444154',
    'hex',
  );
  for (const at of [16, 20]) head.writeUInt32BE(side, at);
  head.writeUInt32BE(crc32(head.subarray(12, 29)), 29);
  return head;
}

function trickle(outgoing, everyMs) {
  const timer = setInterval(() => outgoing.write('\0'), everyMs);
  onTestFinished(() => clearInterval(timer));
}

function form(...fields) {
  const body = new FormData();
  for (const [name, value, fileName = 'a.jpg'] of fields) {
    if (typeof value === 'string') body.append(name, value);
    else body.append(name, new Blob([value]), fileName);
  }
  return body;
}

async function sendForm({ url }, path, ...fields) {
  const response = await fetch(url + path, { method: 'PUT', body: form(...fields) });
  return { status: response.status, body: Buffer.from(await response.arrayBuffer()) };
}

async function rawExchange({ port }, text) {
  const socket = connect(port, '127.0.0.1').on('error', () => undefined);
  let answer = '';
  socket.on('data', (data) => (answer += data)).write(text);
  await once(socket, 'close');
  const [head, body] = answer.split('\r\n\r\n');
  return { head, problem: JSON.parse(body) };
}

test('a job that only trickles gives its memory to one that waits, and to no other', async () => {
  const server = await serviceWith({ maxMemory: 1000 << 20, idleMs: 600_000 });
  const slow = openUpload(server, '/v1/transform?w=50');
  slow.outgoing.write(interlacedHead(13_000));
  trickle(slow.outgoing, 50);
  await vi.waitUntil(async () => (await metric(server, 'planned_memory_bytes')) > 600 << 20, PATIENCE);
  await sleep(1300);
  expect((await server.post('/v1/transform?w=50', photo)).body).toEqual(thumbnail);
  expect(await metric(server, 'running_jobs')).toBe(1);
  expect((await server.post('/v1/transform?w=3000&enlarge&ops=rotate(9)', photo)).status).toBe(200);
  expect((await slow.response).statusCode).toBe(503);
  slow.outgoing.destroy();
});

test('an upload below the lowest rate ends in 408, and one above it is served', async () => {
  const server = allowSlowHeaders(await serviceWith({ idleMs: 1000, minUploadRate: 2000 }));
  const clock = holdClock();
  const [slow, steady] = [1, 2].map(() => openUpload(server, '/v1/transform?w=50'));
  for (const { outgoing } of [slow, steady]) outgoing.write(photo.subarray(0, 700));
  await vi.waitUntil(async () => (await metric(server, 'running_jobs')) === 2, PATIENCE);
  let at = 700;
  for (; at < 15_000; at += 1000) {
    clock.advance(100);
    slow.outgoing.write('\0');
    steady.outgoing.write(photo.subarray(at, at + 1000));
    await sleep(100);
  }
  steady.outgoing.end(photo.subarray(at));
  expect(await bodyOf(steady.response)).toEqual(thumbnail);
  expect(JSON.parse(await bodyOf(slow.response))).toMatchObject({
    status: 408,
    detail: expect.stringContaining('SCANLINE_MIN_UPLOAD_RATE'),
  });
});

test('open uploads are held to a share of the memory, and a stalled one gives way to a new one', async () => {
  const server = await serviceWith({ maxMemory: 128 << 20, idleMs: 600_000 });
  const uploads = Array.from({ length: 40 }, () => openUpload(server, '/v1/transform?w=50'));
  const statuses = [];
  for (const { outgoing, response } of uploads) {
    outgoing.write(photo.subarray(0, 2000));
    response.then(({ statusCode }) => statuses.push(statusCode)).catch(() => undefined);
  }
  await vi.waitUntil(() => statuses.length === 22, PATIENCE);
  await sleep(600);
  expect((await server.post('/v1/transform?w=50', photo)).body).toEqual(thumbnail);
  await vi.waitUntil(() => statuses.length === 23, PATIENCE);
  expect(statuses.at(-1)).toBe(408);
  for (const { outgoing } of uploads) outgoing.destroy();
});

test('a client that stops reading a cache hit is cut off', async () => {
  const server = allowSlowHeaders(await withPhotos({ idleMs: 500 }));
  const path = `${CAT}?w=3600&enlarge&format=ppm`;
  // HEAD fills the cache, and has no body that must be read in time.
  const length = Number((await get(server, path, {}, { method: 'HEAD' })).headers['content-length']);
  const socket = connect(server.port, '127.0.0.1').on('error', () => undefined);
  socket.write(`GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`);
  await vi.waitUntil(
    async () => (await metric(server, 'requests_total{route="/v1/image/*",status="200"}')) === 2,
    PATIENCE,
  );
  expect(await metric(server, 'cache_total{result="hit"}')).toBe(1);
  await once(socket.resume(), 'close');
  expect(socket.bytesRead).toBeLessThan(length);
});

test.each([
  ['cat.png', 'cat.jpg'],
  ['cat.JPEG', 'cat.JPEG'],
  ['page.html', 'page.html.jpg'],
  ['v1.2', 'v1.2.jpg'],
  ['cat.', 'cat.jpg'],
])('download=%s saves a JPEG as %s', async (download, name) => {
  const { headers } = await get(await withPhotos(), `${CAT}?w=9&download=${download}`);
  expect(/filename="?([^"]+)/.exec(headers['content-disposition'])[1]).toBe(name);
});

test('without a query, the fields of a form are the query, and PUT works as POST does', async () => {
  const server = await serviceWith();
  const [file, empty] = [
    ['file', photo],
    ['other', Buffer.alloc(0), ''],
  ];
  const ignored = [
    ['submit', 'Go'],
    ['h', ''],
    ['notes', 'x'.repeat(99_000)],
  ];
  for (const fields of [
    [file, ['w', '50']],
    [empty, ['Width', '50'], ...ignored, file, empty],
  ])
    expect((await sendForm(server, '/v1/transform?fbclid=1', ...fields)).body).toEqual(thumbnail);
  expect((await sendForm(server, '/v1/transform?w=50', empty, file, ['w', '9'])).body).toEqual(thumbnail);
  expect(
    (await sendForm(server, '/v1/transform', ['mark', thumbnail], file, ['composite', 'mark'], ['gray', '']))
      .body,
  ).toEqual(await transformed(photo, 'composite=mark&gray', { inputs: { mark: thumbnail } }));
  expect(jsonOf(await sendForm(server, '/v1/transform', file, ['w', 'wide']))).toMatchObject({
    code: 'invalid_query',
  });
  expect(jsonOf(await sendForm(server, '/v1/info', file, ['detail', 'full'])).frames).toBe(1);
  const sheet = await sendForm(server, '/v1/grid', file, empty, file, ['columns', '1']);
  expect(jsonOf(await server.post('/v1/info', sheet.body))).toMatchObject({ width: 800, height: 1200 });
  for (const route of ['animate', 'carve'])
    expect((await sendForm(server, `/v1/${route}`, file)).status).toBe(200);
});

test('a form is no way round presets', async () => {
  const server = await serviceWith({ presets: { small: 'w=50' }, presetsOnly: true });
  expect((await sendForm(server, '/v1/transform', ['file', photo], ['preset', 'small'])).body).toEqual(
    thumbnail,
  );
  expect(
    (await sendForm(server, '/v1/transform', ['file', photo], ['preset', 'small'], ['h', '9'])).status,
  ).toBe(403);
});

test.each([
  [405, 'GET /v1/transform', '', /^allow: POST, PUT/im],
  [405, `DELETE ${CAT}`, '', /^allow: GET, HEAD/im],
  [404, 'PROPFIND /nothing', '', /^HTTP/],
  [400, 'GET /v1/image/%ff', '', /^HTTP/],
  [400, 'GET /healthz', 'No colon\r\n', /^HTTP/],
  [431, 'GET /healthz', `Cookie: ${'a'.repeat(20_000)}\r\n`, /^HTTP/],
  [412, `GET ${CAT}`, 'If-Match: "other"\r\n', /^HTTP/],
  [416, `GET ${CAT}`, 'Range: bytes=99999999-\r\n', /^content-range: bytes \*/im],
])('the %d for %s has a problem, an id and CORS headers', async (status, line, more, pattern) => {
  const server = await withPhotos({ corsOrigins: ['https://app.test'] });
  const { head, problem } = await rawExchange(
    server,
    `${line} HTTP/1.1\r\nHost: a\r\nOrigin: https://app.test\r\nConnection: close\r\n${more}\r\n`,
  );
  expect(problem.status).toBe(status);
  for (const expected of [
    `HTTP/1.1 ${status}`,
    `x-request-id: ${problem.requestId}`,
    'access-control-allow-origin: https://app.test',
    pattern,
  ])
    expect(head).toMatch(expected);
});

test('headers that never end get 408, and keep-alive is a setting', async () => {
  const server = await serviceWith({ idleMs: 300, keepAliveMs: 620_000, corsOrigins: ['*'] });
  const { head, problem } = await rawExchange(server, 'GET /healthz HTTP/1.1\r\nHost: a\r\n');
  expect([problem.status, head]).toEqual([408, expect.stringContaining('access-control-allow-origin: *')]);
  allowSlowHeaders(server);
  expect((await get(server, '/healthz', { connection: 'keep-alive' })).headers['keep-alive']).toBe(
    'timeout=620',
  );
});

test('after a preset has changed, If-Modified-Since gives no 304', async () => {
  const sources = { photos: folderWith({ 'cat.jpg': photo }).url };
  const before = await serviceWith({ sources, presets: { small: 'w=9' } });
  const date = (await get(before, `${CAT}?preset=small`)).headers['last-modified'];
  const after = await serviceWith({ sources, presets: { small: 'w=50' } });
  expect((await get(after, `${CAT}?preset=small`, { 'if-modified-since': date })).body).toEqual(thumbnail);
  await sleep(1000);
  const later = (await get(after, `${CAT}?preset=small`)).headers['last-modified'];
  expect((await get(after, `${CAT}?preset=small`, { 'if-modified-since': later })).status).toBe(304);
});
