import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { execute, scratchFolder } from '../support/command.js';
import { startServer } from '../support/server.js';

const server = await startServer({ maxPixels: 2e7 });
afterAll(() => server.close());

const samples = randomBytes(4096 * 4096 * 3);
const ppm = (side) => Buffer.concat([Buffer.from(`P6\n${side} ${side}\n255\n`), samples]);

/** It writes the whole body before it reads anything. */
const PYTHON = `
import http.client, sys, urllib.parse
url = urllib.parse.urlsplit(sys.argv[1])
connection = http.client.HTTPConnection(url.netloc)
connection.request('POST', f'{url.path}?{url.query}', open('in', 'rb').read(), {'Connection': sys.argv[2]})
response = connection.getresponse()
open('out', 'wb').write(response.read())
print(response.status)`;

const program = (name, argsFor) => async (url, body) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'in'), body);
  const { stdout, stderr, code } = await execute(name, argsFor(url), { cwd, timeout: 120_000 });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return { status: Number(stdout), data: readFileSync(join(cwd, 'out')) };
};

const curl = (...more) =>
  program('curl', (url) => ['-sS', '--noproxy', '*', '-o', 'out', '-w', '%{http_code}', ...more, url]);

const CLIENTS = {
  curl: curl('--data-binary', '@in'),
  'curl with a form': curl('-F', 'file=@in'),
  "Python's http.client": program('python3', (url) => ['-c', PYTHON, url, 'keep-alive']),
  "Python's http.client, closing": program('python3', (url) => ['-c', PYTHON, url, 'close']),
  async fetch(url, body) {
    const response = await fetch(url, { method: 'POST', body });
    return { status: response.status, data: Buffer.from(await response.arrayBuffer()) };
  },
};

describe.each(Object.entries(CLIENTS))('%s, sending 50 MB,', (_, post) => {
  describe.each([false, true])('with duplex=%s', (duplex) => {
    const url = `${server.url}/v1/transform?duplex=${duplex}`;

    test('gets 50 MB back', async () => {
      const { status, data } = await post(url, ppm(4096));
      expect([status, data.equals(ppm(4096))]).toEqual([200, true]);
    });

    test.each([
      [413, () => ppm(9000)],
      [415, () => Buffer.concat([Buffer.from('%!PS-Adobe\n'), samples])],
    ])('sees an early %i', async (expected, body) => {
      const { status, data } = await post(url, body());
      expect([status, JSON.parse(data).status]).toEqual([expected, expected]);
    });
  });
});
