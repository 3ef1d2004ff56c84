import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';

const agent = new Agent({ keepAlive: true });

export const transformCall = (query, body) => ({ path: `/v1/transform?${query}`, body });

/** One request to loopback. `body` is a buffer or an iterable of them. Any status but 200 is an error. */
export function send(port, { method = 'POST', path, body, headers: own, keep = true }) {
  return new Promise((resolve, reject) => {
    const headers = { ...(body && { 'content-type': 'application/octet-stream' }), ...own };
    const outgoing = request({ host: '127.0.0.1', port, method, path, headers, agent }, (response) => {
      const chunks = [];
      response.on('data', (chunk) => (keep || response.statusCode !== 200) && chunks.push(chunk));
      response.on('error', reject);
      response.on('end', () => {
        const data = Buffer.concat(chunks);
        if (response.statusCode === 200) resolve(data);
        else
          reject(
            Object.assign(new Error(`${path} gave ${response.statusCode}: ${data}`), {
              status: response.statusCode,
              headers: response.headers,
            }),
          );
      });
    });
    outgoing.on('error', reject);
    if (body === undefined || body instanceof Uint8Array) outgoing.end(body);
    else Readable.from(body).pipe(outgoing);
  });
}

/** Starts an upload whose answer nobody waits for, and which never ends unless `ends`. Gives the function that drops it. */
export function abandonedUpload(port, query, body, ends = false) {
  const outgoing = request({
    host: '127.0.0.1',
    port,
    method: 'POST',
    path: `/v1/transform?${query}`,
    agent: false,
  }).on('error', () => undefined);
  outgoing[ends ? 'end' : 'write'](body);
  return () => outgoing.destroy();
}

/** Starts asking /healthz for some seconds. `p99` is a promise of that percentile of its times, in ms. */
export async function watchHealth(port, seconds) {
  const watcher = new Worker(new URL('watch-health.js', import.meta.url), { workerData: { port, seconds } });
  await once(watcher, 'message');
  const watched = once(watcher, 'message');
  return { p99: watched.then(([times]) => times.sort((a, b) => a - b)[Math.floor(0.99 * times.length)]) };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Keeps `concurrency` requests under way for `seconds`. A list of calls is gone through a whole number of times.
 * Gives their count, requests a second and the median latency in ms.
 */
export async function load(port, call, concurrency, seconds) {
  const latencies = [];
  const deadline = performance.now() + 1000 * seconds;
  const calls = [call].flat();
  let sent = 0;
  const client = async () => {
    while (sent < concurrency || sent % calls.length > 0 || performance.now() < deadline) {
      const next = calls[sent++ % calls.length];
      latencies.push(await timed(() => send(port, { ...next, keep: false })));
    }
  };
  const elapsed = await timed(() => Promise.all(Array.from({ length: concurrency }, client)));
  return { count: latencies.length, rate: (1000 * latencies.length) / elapsed, latency: median(latencies) };
}

/** Loads each target in turn, round after round, so that drift hits all alike. Gives each one's medians. */
export async function alternate(targets, concurrency, { rounds, seconds }) {
  const results = targets.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, { port, call }] of targets.entries())
      results[index].push(await load(port, call, concurrency, seconds));
  }
  return results.map((list) => ({
    rate: median(list.map(({ rate }) => rate)),
    latency: median(list.map(({ latency }) => latency)),
  }));
}
