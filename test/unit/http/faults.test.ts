import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { allowSlowHeaders, holdClock } from '../../support/clock.js';
import { scratchFolder } from '../../support/command.js';
import { transformed } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';
import { PATIENCE } from '../../support/patience.js';
import { jsonOf, startServer } from '../../support/server.js';
import { bodyOf, metric, openUpload } from '../../support/sockets.js';

const plugins = ['test/support/plugins/faults.js'];
const stoppedClock = ['test/support/plugins/stopped-clock.js'];
const photo = await fromPixels(scene(640, 480)).jpeg().toBuffer();
const thumbnail = await transformed(photo, 'w=50');
const expectThumbnail = async (server) =>
  expect((await server.post('/v1/transform?w=50', photo).expect(200)).body).toEqual(thumbnail);

async function serverFor(settings) {
  const server = await startServer(settings);
  onTestFinished(() => server.close());
  return server;
}

function stall(server, query = 'w=50') {
  const upload = openUpload(server, `/v1/transform?${query}`);
  upload.outgoing.write(photo.subarray(0, 2000));
  return upload;
}

describe('a plugin that', async () => {
  const deadlineMs = 60_000;
  const server = await startServer({ plugins, deadlineMs, idleMs: 1e9 });
  afterAll(() => server.close());

  async function expectToFailAlone(status, send) {
    const bystander = stall(server);
    const response = await send();
    expect(response.status).toBe(status);
    expect(jsonOf(response).detail).not.toContain('secret');
    bystander.outgoing.end(photo.subarray(2000));
    expect(await bodyOf(bystander.response)).toEqual(thumbnail);
  }

  test.concurrent.for([
    ['throws', 500],
    ['traps', 500],
    ['exits', 500],
    ['sleeps', 504],
  ])('%s fails its own request only', ([name, status]) =>
    expectToFailAlone(status, () => server.post(`/v1/transform?${name}`, photo)),
  );

  test.each([
    ['spins', 'spins', photo],
    ['spins in its decoder', 'w=9', Buffer.from('SPIN, with nothing to end it')],
  ])('%s fails its own request only', (_, query, body) =>
    expectToFailAlone(504, async () => {
      const clock = holdClock();
      const response = server.post(`/v1/transform?${query}`, body).then((answer) => answer);
      // Time passes only while the other worker shows that it is alive.
      while (!(await Promise.race([response, sleep(200)]))) {
        await expectThumbnail(server);
        clock.advance(deadlineMs / 10);
      }
      return response;
    }),
  );

  test('has failed leaves no memory granted, and a worker for the next', async () => {
    await expect.poll(() => metric(server, 'planned_memory_bytes'), PATIENCE).toBe(0);
    await server.post('/v1/transform?throws', photo).expect(500);
    await expectThumbnail(server);
  });
});

test.each([
  ['traps', 'codec_trap', 422],
  ['spins', 'codec_spin', 504],
])('a library codec that %s fails one request, and the next gets a new one', async (_, query, status) => {
  const server = await serverFor({ plugins });
  const callsSoFar = async () => jsonOf(await server.post('/v1/transform?codec_count', photo)).detail;
  expect([await callsSoFar(), await callsSoFar()]).toEqual(['It gave 1.', 'It gave 2.']);
  await server.post(`/v1/transform?${query}`, photo).expect(status);
  expect(await callsSoFar()).toBe('It gave 1.');
});

test('a shared worker that dies fails its jobs, leaves no temporary file, and is replaced', async () => {
  const folder = scratchFolder();
  vi.stubEnv('TMPDIR', folder);
  onTestFinished(() => vi.unstubAllEnvs());
  const server = await serverFor({ plugins });
  const video = stall(server, 'format=mp4');
  await expect.poll(() => readdirSync(folder), PATIENCE).toHaveLength(1);
  const fatal = Buffer.from('\xff\xd8\xffKILL and more', 'latin1');
  expect(jsonOf(await server.post('/v1/transform', fatal).expect(500)).detail).toContain('replaced');
  expect((await video.response).statusCode).toBe(500);
  video.outgoing.destroy();
  await expect.poll(() => readdirSync(folder), PATIENCE).toEqual([]);
  await expectThumbnail(server);
});

test('100 stalled uploads take no place in the queue, and time out', async () => {
  const server = allowSlowHeaders(await serverFor({ idleMs: 500, maxQueue: 100 }));
  const clock = holdClock();
  const stalled = Array.from({ length: 100 }, () => stall(server));
  await expect.poll(() => metric(server, 'running_jobs'), PATIENCE).toBe(100);
  await expectThumbnail(server);
  clock.advance(500);
  expect(
    new Set(await Promise.all(stalled.map(async ({ response }) => (await response).statusCode))),
  ).toEqual(new Set([408]));
});

test('under overload every answer is the right image or a 503 with Retry-After', async () => {
  const server = await serverFor({ maxQueue: 3 });
  const query = 'ops=resize(scale=3),blur(3),resize(w=50)';
  const expected = await transformed(photo, query);
  const responses = await Promise.all(
    Array.from({ length: 70 }, () => server.post(`/v1/transform?${query}`, photo)),
  );
  const outcomes = responses.map(({ status, headers, body }) =>
    status === 200 ? body.equals(expected) : `${status} after ${headers['retry-after']}`,
  );
  expect(new Set(outcomes)).toEqual(new Set([true, '503 after 1']));
});

test('a job waits for memory that another holds, and one that can never fit is refused', async () => {
  const server = await serverFor({ maxMemory: 20 * 2 ** 20, plugins: stoppedClock });
  const query = 'ops=resize(scale=3.5),rotate(90),resize(w=20)';
  const holder = stall(server, query);
  await expect.poll(() => metric(server, 'planned_memory_bytes'), PATIENCE).toBeGreaterThan(10 * 2 ** 20);
  const waiter = server.post(`/v1/transform?${query}`, photo).then(({ status }) => status);
  await expect.poll(() => metric(server, 'running_jobs'), PATIENCE).toBe(2);
  expect(await metric(server, 'planned_memory_bytes')).toBeLessThanOrEqual(20 * 2 ** 20);
  holder.outgoing.destroy();
  expect(await waiter).toBe(200);
  expect(
    jsonOf(await server.post('/v1/transform?ops=resize(scale=8),rotate(90)', photo).expect(413)).detail,
  ).toContain('SCANLINE_MAX_MEMORY');
});

test('jobs that wait for memory fill the queue, and small jobs pass them until then', async () => {
  const server = await serverFor({ maxMemory: 20 * 2 ** 20, maxQueue: 2, plugins: stoppedClock });
  const query = 'ops=resize(scale=3.5),rotate(90),resize(w=20)';
  const uploads = [];
  const addJobs = async (count) => {
    for (let added = 0; added < count; added++) {
      uploads.push(stall(server, query));
      await expect.poll(() => metric(server, 'running_jobs'), PATIENCE).toBe(uploads.length);
    }
  };
  await addJobs(6);
  await expectThumbnail(server);
  await addJobs(1);
  await expect
    .poll(async () => (await server.post('/v1/transform?w=50', photo)).body.toString(), PATIENCE)
    .toContain('SCANLINE_MAX_QUEUE');
  for (const { outgoing } of uploads) outgoing.destroy();
});

test('a short job does not wait for the end of long ones that fill its worker', async () => {
  const server = await serverFor({ workers: 1, deadlineMs: 600_000 });
  const blurs = Array.from({ length: 25 }, () => 'blur(3)');
  const long = Array.from({ length: 4 }, () =>
    openUpload(server, `/v1/transform?ops=resize(scale=20),${blurs},resize(w=9)`),
  );
  for (const { outgoing } of long) outgoing.end(photo);
  await expect.poll(() => metric(server, 'running_jobs'), PATIENCE).toBe(4);
  await expectThumbnail(server);
  expect(await metric(server, 'running_jobs')).toBe(4);
  for (const { outgoing } of long) outgoing.destroy();
});

test('a query that one route has taken is still checked by another', async () => {
  const server = await serverFor({});
  await server.postParts('/v1/grid?columns=1&w=8', [['a', photo]]).expect(200);
  await server.post('/v1/transform?columns=1&w=8', photo).expect(400);
});

test('work that passes the deadline is stopped', async () => {
  const server = await serverFor({ deadlineMs: 300 });
  const blurs = Array.from({ length: 25 }, () => 'blur(3)');
  expect(
    jsonOf(await server.post(`/v1/transform?ops=resize(scale=20),${blurs},resize(w=9)`, photo).expect(504))
      .detail,
  ).toContain('SCANLINE_DEADLINE_MS');
});

describe('the temporary disk', () => {
  const parts = [
    ['file', Buffer.concat([photo, Buffer.alloc(6e6)])],
    ['logo', photo],
  ];

  test('has a limit', async () => {
    const server = await serverFor({ maxSpoolBytes: 1e6 });
    expect(
      jsonOf(await server.postParts('/v1/transform?composite=logo', parts).expect(413)).detail,
    ).toContain('SCANLINE_MAX_SPOOL_BYTES');
  });

  test('holds the frames of an MP4 too', async () => {
    const server = await serverFor({ maxSpoolBytes: 5e5 });
    expect(jsonOf(await server.post('/v1/transform?format=mp4', photo).expect(413)).detail).toContain(
      'SCANLINE_MAX_SPOOL_BYTES',
    );
  });

  test('gives a 503 if it cannot be written', async () => {
    const server = await serverFor({});
    vi.stubEnv('TMPDIR', 'no-such-folder');
    onTestFinished(() => vi.unstubAllEnvs());
    await server.postParts('/v1/transform?composite=logo', parts).expect(503).expect('retry-after', '1');
    await expectThumbnail(server);
  });
});
