import { once } from 'node:events';
import { connect } from 'node:net';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { windowBytes } from '../../../src/compression/brotli.js';
import { DownloadQueue } from '../../../src/origin/download-queue.js';
import { Downloads } from '../../../src/origin/downloads.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { get, webServer } from '../../support/origin.js';
import { photo, serveFrom, thumbnail } from '../../support/originals.js';
import { PATIENCE } from '../../support/patience.js';
import { jsonOf } from '../../support/server.js';

const MIB = 2 ** 20;
const NO_TIMEOUTS = { sourceTimeoutMs: 600_000, idleMs: 600_000 };
const request = () => new AbortController().signal;

const brotli = (data, bits = 24) =>
  brotliCompressSync(data, {
    params: { [constants.BROTLI_PARAM_QUALITY]: 4, [constants.BROTLI_PARAM_LGWIN]: bits },
  });
const zeros = Buffer.alloc(40 * MIB);
const bomb = brotli(zeros);

describe('the queue', () => {
  test('grants in turn, leaves room for another source, and refuses when too many wait', async () => {
    let charged = 0;
    const queue = new DownloadQueue(
      { maxBytes: 4, maxWaiting: 2, maxWaitMs: 600_000 },
      (bytes) => (charged += bytes),
    );
    const release = await queue.acquire('a', 2, request());
    const granted = [];
    const waiters = [2, 1].map((bytes) =>
      queue.acquire('a', bytes, request()).then(() => granted.push(bytes)),
    );
    await expect(queue.acquire('a', 1, request())).rejects.toMatchObject({ code: 'overloaded' });
    await queue.acquire('b', 1, request());
    expect([granted, charged]).toEqual([[], 3]);
    release();
    release();
    await Promise.all(waiters);
    expect([granted, charged]).toEqual([[2, 1], 4]);
  });

  test('lets one request at a time that holds some go beyond the limit, by as much again', async () => {
    let charged = 0;
    const queue = new DownloadQueue(
      { maxBytes: 4, maxWaiting: 9, maxWaitMs: 600_000 },
      (bytes) => (charged += bytes),
    );
    const [one, other] = [new AbortController(), new AbortController()];
    const held = [await queue.acquire('a', 2, one.signal)];
    await queue.acquire('b', 2, other.signal);
    held.push(await queue.acquire('a', 3, one.signal));
    const [tooMuch, waiting] = [queue.acquire('a', 2, one.signal), queue.acquire('b', 1, other.signal)];
    expect(charged).toBe(7);
    one.abort();
    await expect(tooMuch).rejects.toThrow();
    for (const release of held) release();
    await waiting;
    expect(charged).toBe(3);
  });

  test('gives up on a wait that is too long', async () => {
    const queue = new DownloadQueue({ maxBytes: 4, maxWaiting: 9, maxWaitMs: 1 }, () => undefined);
    await queue.acquire('a', 3, request());
    await expect(queue.acquire('a', 1, request())).rejects.toMatchObject({ code: 'overloaded' });
  });

  test('lets a request leave, and gives its turn to the next', async () => {
    const queue = new DownloadQueue({ maxBytes: 4, maxWaiting: 9, maxWaitMs: 600_000 }, () => undefined);
    await queue.acquire('a', 2, request());
    const client = new AbortController();
    const [leaving, next] = [queue.acquire('a', 2, client.signal), queue.acquire('a', 1, request())];
    client.abort(new Error('Gone.'));
    await expect(leaving).rejects.toThrow('Gone.');
    await expect(next).resolves.toBeTypeOf('function');
  });
});

test("a Brotli stream's first byte gives its window", () => {
  for (const bits of [10, 16, 17, 18, 22, 24])
    expect(windowBytes(brotli(zeros.subarray(0, MIB), bits))).toBe(2 ** Math.max(bits, 17));
});

test('decoders are charged for their window, wait for room, and give it back with their request', async () => {
  let charged = 0;
  const downloads = new Downloads(
    { ...DEFAULT_LIMITS, ...NO_TIMEOUTS, maxMemory: 256 * MIB, maxQueue: 9 },
    (bytes) => (charged += bytes),
  );
  const clients = Array.from({ length: 2 }, () => new AbortController());
  const [first, second] = clients.map(({ signal }) =>
    downloads.decode({ source: { id: 'web' } }, [bomb], ['br'], signal).next(),
  );
  await first;
  expect(charged).toBe(17 * MIB);
  clients[0].abort();
  await second;
  expect(charged).toBe(17 * MIB);
  for (const client of clients) client.abort();
  await expect.poll(() => charged, PATIENCE).toBe(0);
});

test.each([
  ['br', bomb],
  ['gzip', gzipSync(zeros)],
])('what a body in %s unpacks to is never stored', async (coding, body) => {
  const { server } = await serveFrom(
    (_, response) => response.setHeader('content-encoding', coding).end(body),
    {
      ...NO_TIMEOUTS,
      maxSpoolBytes: 1,
      maxMemory: 256 * MIB,
    },
  );
  const answers = await Promise.all(
    Array.from({ length: 30 }, (_, index) => get(server, `/v1/image/web/${index}`)),
  );
  expect(new Set(answers.map((answer) => jsonOf(answer).code))).toEqual(new Set(['unsupported_format']));
});

test('requests that each need several decoders do not wait for each other', async () => {
  // Longer than a worker takes at once, so that its decoder is still held when the watermark is wanted.
  const body = brotli(Buffer.concat([photo.subarray(0, -2), zeros.subarray(0, 4 * MIB), photo.subarray(-2)]));
  const { server } = await serveFrom(
    (_, response) => response.writeHead(200, { 'content-encoding': 'br', etag: '"1"' }).end(body),
    { ...NO_TIMEOUTS, maxMemory: 256 * MIB },
  );
  const answers = await Promise.all(
    [1, 2, 3, 4].map((name) => get(server, `/v1/image/web/${name}?w=50&composite=web/mark`)),
  );
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
});

test('downloads beyond their share of the memory wait, and a full queue is a 503', async () => {
  const open = [];
  const elsewhere = await webServer((_, response) => response.end(photo));
  const { web, server } = await serveFrom(
    (_, response) => (open.closed ? response.end(photo) : open.push(response)),
    {
      ...NO_TIMEOUTS,
      maxMemory: 256 * MIB,
      maxQueue: 8,
      allowedUrls: [elsewhere.url],
    },
  );
  const answers = Array.from({ length: 48 + 64 + 1 }, (_, index) =>
    get(server, `/v1/image/web/${index}?w=50`),
  );
  expect(await Promise.race(answers)).toMatchObject({ status: 503, headers: { 'retry-after': '1' } });
  await vi.waitUntil(() => open.length >= 48, PATIENCE);
  expect((await get(server, `/v1/fetch?w=50&url=${elsewhere.url}/cat.jpg`)).body).toEqual(thumbnail);
  expect(web.requests).toHaveLength(48);
  open.closed = true;
  for (const response of open) response.writeHead(404).end();
  await Promise.all(answers);
  expect(web.requests).toHaveLength(48 + 64);
});

test.each([
  ['has not answered', () => undefined],
  ['sends a file with no validator', (response) => response.write(photo)],
])('a download from a source that %s ends with the last request that wants it', async (_, begin) => {
  const hangUps = [];
  const { web, server } = await serveFrom((_, response) => {
    hangUps.push(once(response, 'close'));
    begin(response);
  }, NO_TIMEOUTS);
  for (const route of ['image', 'info']) {
    const client = new AbortController();
    const before = web.requests.length;
    const leaving = get(
      server,
      `/v1/${route}/web/cat.jpg?${route === 'info' ? 'detail=full' : ''}`,
      {},
      { signal: client.signal },
    );
    leaving.catch(() => undefined);
    await vi.waitUntil(() => web.requests.length > before, PATIENCE);
    client.abort();
    await hangUps[before];
  }
  expect(web.requests).toHaveLength(2);
});

test('a download goes on while another request waits for it', async () => {
  let download;
  const { web, server } = await serveFrom(
    (_, response) => (download = response).write(photo.subarray(0, 9)),
    NO_TIMEOUTS,
  );
  let seen = 0;
  server.app.server.on('request', () => seen++);
  const client = new AbortController();
  const leaving = get(server, '/v1/image/web/cat.jpg?w=40', {}, { signal: client.signal });
  await vi.waitUntil(() => download, PATIENCE);
  const staying = get(server, '/v1/image/web/cat.jpg?w=50');
  await vi.waitUntil(() => seen === 2, PATIENCE);
  client.abort();
  await expect(leaving).rejects.toThrow();
  await get(server, '/healthz');
  download.end(photo.subarray(9));
  expect((await staying).body).toEqual(thumbnail);
  expect(web.requests).toHaveLength(1);
});

test('the downloads of pipelined requests end when their connection closes', async () => {
  const hangUps = [];
  const { server } = await serveFrom((_, response) => hangUps.push(once(response, 'close')), NO_TIMEOUTS);
  const socket = connect(server.port, '127.0.0.1');
  socket.write([1, 2, 3].map((name) => `GET /v1/image/web/${name} HTTP/1.1\r\nHost: a\r\n\r\n`).join(''));
  await vi.waitUntil(() => hangUps.length === 3, PATIENCE);
  socket.destroy();
  await expect(Promise.all(hangUps)).resolves.toHaveLength(3);
});
