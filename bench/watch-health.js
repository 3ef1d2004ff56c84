// Times /healthz from a thread and a connection of its own, so that a busy load generator does not count against the server.
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { send, timed } from './load.js';

const ask = () => send(workerData.port, { method: 'GET', path: '/healthz' });
await ask();
parentPort.postMessage('ready');
const times = [];
for (const end = performance.now() + 1000 * workerData.seconds; performance.now() < end; await sleep(5))
  times.push(await timed(ask));
parentPort.postMessage(times);
