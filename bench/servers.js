import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { send } from './load.js';

const START_TIMEOUT_MS = 20_000;
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const OURS = [process.execPath, pathOf('../dist/cli/main.js'), 'serve'];
export const PEER = [process.execPath, pathOf('peer.js')];
export const SAMPLES = pathOf('../samples');

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A figure of the process's memory in MiB. It comes from /proc, so it is NaN except on Linux. */
export function memoryOf(pid, name) {
  if (process.platform !== 'linux') return NaN;
  return Number(new RegExp(`${name}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

/** The ms of CPU that a process and its main thread have used. Linux counts them in hundredths of a second. */
function cpuTimeOf(pid) {
  const read = (folder) => {
    if (process.platform !== 'linux') return NaN;
    const [user, system] = readFileSync(`${folder}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
    return 10 * (Number(user) + Number(system));
  };
  return { all: read(`/proc/${pid}`), main: read(`/proc/${pid}/task/${pid}`) };
}

async function answers(port) {
  return send(port, { method: 'GET', path: '/healthz' }).then(
    () => true,
    () => false,
  );
}

/** Runs `work` against a fresh server on loopback, and stops the server afterwards. */
export async function withServer([program, ...args], settings, work) {
  const port = await freePort();
  const startedAt = performance.now();
  const child = spawn(program, args, {
    env: { ...process.env, ...settings, PORT: port },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exited = once(child, 'exit');
  try {
    while (!(await answers(port))) {
      if (child.exitCode !== null || performance.now() - startedAt > START_TIMEOUT_MS)
        throw new Error(`${args[0]} did not start.`);
      await sleep(2);
    }
    return await work({
      port,
      pid: child.pid,
      startedAt,
      peakMemory: () => memoryOf(child.pid, 'VmHWM'),
      memory: () => memoryOf(child.pid, 'VmRSS'),
      cpuTime: () => cpuTimeOf(child.pid),
      resetPeak: () => process.platform === 'linux' && writeFileSync(`/proc/${child.pid}/clear_refs`, '5'),
    });
  } finally {
    child.kill('SIGKILL');
    await exited;
  }
}

/** Both servers are up at once, so that they can be loaded in turn. */
export function withBoth(settings, work) {
  return withServer(OURS, settings, (ours) => withServer(PEER, {}, (peer) => work([ours, peer])));
}

/** What `work` gives for our server and then for the peer, each running alone. */
export async function withEach(work) {
  return [await withServer(OURS, {}, work), await withServer(PEER, {}, work)];
}
