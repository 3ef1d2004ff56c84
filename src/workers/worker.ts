// The entry point of a worker thread. It runs many jobs at once, which take turns.
import { once } from 'node:events';
import { parentPort, type MessagePort } from 'node:worker_threads';
import { Workspace } from '../workspace/workspace.js';
import { largeShare } from './admission.js';
import { CodecThreads } from './codec-threads.js';
import { afterJob } from './garbage.js';
import { Gauges, HEARTBEAT_MS } from './gauges.js';
import { loadCatalog } from './plugins.js';
import type { ToWorker, WorkerSetup } from './protocol.js';
import { WorkerJob, type WorkerContext } from './worker-job.js';

const port = parentPort as MessagePort;
const [{ settings, gauges: buffer, slot }] = (await once(port, 'message')) as [WorkerSetup];
const gauges = new Gauges(buffer);
const jobs = new Map<number, WorkerJob>();
const ceilingBytes = Math.min(settings.maxJobMemory, largeShare(settings.maxMemory));
const codecs = new CodecThreads({ gauges, slot, maxMemory: settings.maxMemory, ceilingBytes });

const context: WorkerContext = {
  settings,
  gauges,
  slot,
  codecs,
  catalog: await loadCatalog(settings.plugins),
  post: (message, transfer) => port.postMessage(message, transfer),
  onEnd(id, mebibytes) {
    jobs.delete(id);
    afterJob(mebibytes, () => Workspace.keptBytes);
  },
};

Workspace.acquire(0).release();

function receive(message: ToWorker): void {
  if (message.type !== 'start') return jobs.get(message.id)?.receive(message);
  const job = new WorkerJob(message.id, context, message.atHand);
  jobs.set(message.id, job);
  gauges.add(slot, 'started', 1);
  void job.run(message.task);
}

port.on('message', (messages: readonly ToWorker[]) => messages.forEach(receive));

setInterval(() => {
  gauges.add(slot, 'heartbeat', 1);
  for (const job of jobs.values()) job.watch();
  codecs.giveWay();
  // One at a time and the largest first, so that no more are dropped than it takes.
  const stalled = [...jobs.values()].filter((job) => job.idleMebibytes > 0);
  stalled
    .sort((a, b) => b.idleMebibytes - a.idleMebibytes)
    .at(0)
    ?.giveWay();
}, HEARTBEAT_MS);
