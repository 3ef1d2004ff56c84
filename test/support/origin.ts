import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { scratchFolder } from './command.js';
import { startServer } from './server.js';

/** Sends a path exactly as it is written, which `fetch` would tidy up. Fails if the body is cut short. */
export async function get({ port }, path, headers = {}, options = {}) {
  const outgoing = request({ host: '127.0.0.1', port, path, headers, agent: false, ...options });
  const [response] = await once(outgoing.end(), 'response');
  const body = Buffer.concat(await response.toArray());
  return { status: response.statusCode, headers: response.headers, body };
}

/** A folder with `files` in it, for one test. */
export function folderWith(files) {
  const path = scratchFolder();
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), data);
  }
  return { path, url: pathToFileURL(path).href };
}

/** A loopback web server for one test. `requests` lists what it was asked. */
export async function webServer(handler) {
  const requests = [];
  const server = createServer((incoming, response) => {
    requests.push(incoming);
    handler(incoming, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

/** The service, for one test. */
export async function serviceWith(settings) {
  const server = await startServer(settings);
  onTestFinished(() => server.close());
  return server;
}

/** The same, with the lines that it has logged at `warn` or above. */
export async function loggedService(settings) {
  const lines = [];
  const stream = { write: (line) => lines.push(JSON.parse(line)) };
  return {
    ...(await serviceWith({ ...settings, logger: { level: 'warn', stream } })),
    warnings: () => lines,
  };
}

/** Sets environment variables for one test. */
export function withEnvironment(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

export const fetchPath = (url, query = 'w=50') => `/v1/fetch?${query}&url=${encodeURIComponent(url)}`;
export const nextPath = (url) => `/_next/image?url=${encodeURIComponent(url)}&w=64&q=75`;
