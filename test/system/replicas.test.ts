import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test, vi } from 'vitest';
import { COMMAND, execute, scratchFolder, startServing } from '../support/command.js';
import { transformed } from '../support/engine.js';
import { fromPixels, scene } from '../support/images.js';
import { folderWith, get, loggedService } from '../support/origin.js';
import { bodyOf, openUpload } from '../support/sockets.js';

// The topology of docker-compose.yml, on loopback.

const photo = await fromPixels(scene(800, 600)).jpeg().toBuffer();
const CAT = '/v1/image/photos/cat.jpg';
const PATIENCE = { timeout: 20_000, interval: 50 };

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function startDaemon(program, args, port) {
  const child = spawn(program, args, { detached: true, stdio: ['ignore', 'ignore', 'inherit'] });
  await once(child, 'spawn');
  onTestFinished(
    () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL'),
  );
  await vi.waitFor(async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    socket.destroy();
  }, PATIENCE);
  return { child, port };
}

const startRedis = (port) =>
  startDaemon(
    'redis-server',
    ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', scratchFolder()],
    port,
  );

/** deploy/nginx.conf with only its addresses and paths changed. */
async function startNginx(replicas) {
  const [folder, port] = [scratchFolder(), await freePort()];
  // Under root, nginx's workers run as another user.
  chmodSync(folder, 0o755);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${folder}/${kind};`,
  );
  const configuration = readFileSync('deploy/nginx.conf', 'utf8')
    .replaceAll(/scanline-(\d):8080/g, (_, number) => `127.0.0.1:${replicas[number - 1].port}`)
    .replace('listen 8080', `listen 127.0.0.1:${port}`)
    .replace('/tmp/nginx.pid', `${folder}/nginx.pid`)
    .replace('/var/cache/nginx', folder)
    .replace('/dev/stdout', `${folder}/access.log`)
    .replace('http {', `http { ${temporary.join(' ')}`);
  writeFileSync(join(folder, 'nginx.conf'), configuration);
  const nginx = await startDaemon(
    '/usr/sbin/nginx',
    ['-e', 'stderr', '-c', `${folder}/nginx.conf`, '-g', 'daemon off;'],
    port,
  );
  return {
    ...nginx,
    url: `http://127.0.0.1:${port}`,
    log: () => readFileSync(`${folder}/access.log`, 'utf8'),
  };
}

async function startTopology(settings = {}) {
  const redis = await startRedis(await freePort());
  const env = {
    SCANLINE_SOURCES: `photos=${folderWith({ 'cat.jpg': photo }).url}`,
    SCANLINE_CACHE: `redis://127.0.0.1:${redis.port}`,
    SCANLINE_WORKERS: '1',
    ...settings,
  };
  const started = await Promise.all(
    [1, 2].map(() => startServing(process.execPath, [COMMAND, 'serve'], { env })),
  );
  const replicas = started.map(({ child, url }) => ({ child, port: new URL(url).port }));
  return { env, redis, replicas, nginx: await startNginx(replicas) };
}

const statusOf = async (replica, query) => (await get(replica, `${CAT}?${query}`)).headers['cache-status'];

async function expectShared([one, other], query) {
  expect(await statusOf(one, query)).toBe('Scanline; fwd=miss');
  const { headers, body } = await get(other, `${CAT}?${query}`);
  expect([headers['cache-status'], body]).toEqual(['Scanline; hit', await transformed(photo, query)]);
}

/** Asks for 120 results, six at a time, and has `disturb` run part-way. Gives the queries whose transfer failed. */
async function underLoad(nginx, disturb) {
  // Half are large enough to be streamed.
  const queries = Array.from(
    { length: 120 },
    (_, index) => `w=${500 + index}&format=${index % 2 ? 'ppm' : 'jpeg'}`,
  );
  const answers = new Map();
  const waiting = [...queries];
  async function client() {
    for (let query; (query = waiting.shift());) {
      if (waiting.length === 80) disturb();
      answers.set(query, await get(nginx, `${CAT}?${query}`).catch(() => undefined));
    }
  }
  await Promise.all(Array.from({ length: 6 }, client));
  for (const query of queries) {
    const expected = await transformed(photo, query);
    // Asking again shows what nginx has kept.
    for (const answer of [answers.get(query), await get(nginx, `${CAT}?${query}`)].filter(Boolean)) {
      expect([query, answer.status, answer.body.equals(expected)]).toEqual([query, 200, true]);
    }
  }
  return queries.filter((query) => !answers.get(query));
}

test('replicas share results, within the bound and never damaged ones', async () => {
  const { redis, replicas } = await startTopology({ SCANLINE_CACHE_BYTES: '100kB' });
  const client = new Redis(redis.port, '127.0.0.1');
  onTestFinished(() => client.disconnect());
  await expectShared(replicas, 'w=100');
  const [key] = await client.keys('scanline:result:*');
  await client.setrange(key, 500, 'damage');
  await expectShared(replicas, 'w=100');

  for (let width = 300; width < 330; width++) {
    await statusOf(replicas[width % 2], `w=${width}`);
    expect(await statusOf(replicas[0], 'w=100')).toBe('Scanline; hit');
  }
  const sizes = await Promise.all(
    (await client.keys('scanline:result:*')).map((name) => client.strlen(name)),
  );
  const total = sizes.reduce((sum, size) => sum + size);
  expect(total).toBeGreaterThan(80_000);
  expect(total).toBeLessThanOrEqual(100_000);
  expect(await statusOf(replicas[0], 'w=300')).toBe('Scanline; fwd=miss');
});

test('nginx caches a variant for each Accept, serves ranges, and logs no query', async () => {
  const { nginx } = await startTopology();
  const path = `${CAT}?w=100&format=auto&s=private`;
  for (const state of ['MISS', 'HIT']) {
    for (const type of ['image/png', 'image/jpeg']) {
      expect((await get(nginx, path, { accept: type })).headers).toMatchObject({
        'content-type': type,
        'x-cache': state,
      });
    }
  }
  const part = await get(nginx, path, { accept: 'image/png', range: 'bytes=1-3' });
  expect([part.status, String(part.body)]).toEqual([206, 'PNG']);
  expect((await get(nginx, '/metrics')).status).toBe(404);
  expect(nginx.log()).toContain(CAT);
  expect(nginx.log()).not.toContain('private');
});

test('killing a replica under load breaks at most its open transfers, and gives no wrong image', async () => {
  const { nginx, replicas } = await startTopology();
  const failed = await underLoad(nginx, () => replicas[0].child.kill('SIGKILL'));
  expect(replicas[0].child.signalCode).toBe('SIGKILL');
  expect(failed.length).toBeLessThanOrEqual(6);
});

test.each(['SIGKILL', 'SIGSTOP'])(
  '%s to Redis under load fails no request, and sharing resumes with it',
  async (signal) => {
    const { nginx, redis, replicas } = await startTopology();
    const exited = once(redis.child, 'exit');
    expect(await underLoad(nginx, () => redis.child.kill(signal))).toEqual([]);
    redis.child.kill('SIGKILL');
    await exited;
    await startRedis(redis.port);
    let width = 10;
    await vi.waitFor(() => expectShared(replicas, `w=${width++}`), PATIENCE);
  },
);

test('a 50 MB upload with as large an output passes through nginx', async () => {
  const { nginx } = await startTopology();
  const pixels = randomBytes(4000 * 4200 * 3);
  const { code, stdout } = await execute(
    'curl',
    [
      '-sS',
      '--fail',
      '--noproxy',
      '*',
      '--max-time',
      '120',
      '--data-binary',
      '@-',
      `http://127.0.0.1:${nginx.port}/v1/transform?format=pam`,
    ],
    { input: Buffer.concat([Buffer.from('P6 4000 4200 255\n'), pixels]) },
  );
  expect(code).toBe(0);
  expect(stdout.subarray(-pixels.length).equals(pixels)).toBe(true);
});

test('overload stays a 503 with Retry-After, and takes no replica out of turn', async () => {
  const { nginx } = await startTopology({ SCANLINE_MAX_QUEUE: '1' });
  const ask = (index) => {
    const query = `w=${3000 + index}&enlarge&blur=9`;
    return index % 2
      ? fetch(`${nginx.url}${CAT}?${query}`)
      : fetch(`${nginx.url}/v1/transform?${query}`, { method: 'POST', body: photo });
  };
  const answers = await Promise.all(Array.from({ length: 60 }, (_, index) => ask(index)));
  const refused = answers.filter(({ status }) => status !== 200);
  expect(refused.length).toBeGreaterThan(0);
  for (const answer of refused) {
    expect([answer.status, answer.headers.get('retry-after')]).toEqual([503, '1']);
    expect((await answer.json()).detail).toContain('SCANLINE_MAX_QUEUE');
  }
  await Promise.all(answers.filter(({ ok }) => ok).map((answer) => answer.arrayBuffer()));
  expect((await get(nginx, `${CAT}?w=10`)).status).toBe(200);
});

test('a rolling restart under steady slow uploads loses no request', async () => {
  const { env, nginx, replicas } = await startTopology({ SCANLINE_SHUTDOWN_DELAY_MS: '300' });
  const expected = await transformed(photo, 'w=40');
  let restarting = true;
  async function client(_, index) {
    const outcomes = [];
    for (await sleep(90 * index); restarting;) {
      const { outgoing, response } = openUpload(nginx, '/v1/transform?w=40', {
        'content-length': photo.length,
      });
      for (let at = 0; at < photo.length; at += photo.length / 8) {
        outgoing.write(photo.subarray(at, at + photo.length / 8));
        await sleep(100);
      }
      outgoing.end();
      outcomes.push(
        (await bodyOf(response)).equals(expected),
        (await get(nginx, `${CAT}?w=9&v=${Math.random()}`)).status === 200,
      );
    }
    return outcomes;
  }
  const clients = Promise.all(Array.from({ length: 8 }, client));
  for (const { child, port } of replicas) {
    await sleep(1000);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
    await startServing(process.execPath, [COMMAND, 'serve'], { env: { ...env, SCANLINE_PORT: port } });
  }
  restarting = false;
  expect(new Set((await clients).flat())).toEqual(new Set([true]));
});

test('with no replica up, nginx answers a problem that can be retried', async () => {
  const nginx = await startNginx([{ port: await freePort() }, { port: await freePort() }]);
  for (const answer of [
    await fetch(nginx.url + CAT),
    await fetch(`${nginx.url}/v1/info`, { method: 'POST', body: 'x' }),
  ])
    expect([answer.headers.get('content-type'), (await answer.json()).status]).toEqual([
      'application/problem+json',
      503,
    ]);
});

test("a wrong password for Redis is logged by Redis's word for it", async () => {
  const port = await freePort();
  await startDaemon(
    'redis-server',
    ['--bind', '127.0.0.1', '--port', port, '--save', '', '--requirepass', 'right'],
    port,
  );
  const server = await loggedService({ cache: `redis://:hunter2@127.0.0.1:${port}` });
  expect(server.warnings()).toMatchObject([{ code: 'WRONGPASS' }]);
  expect(JSON.stringify(server.warnings())).not.toContain('hunter');
});
