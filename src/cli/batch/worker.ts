import { parentPort, workerData } from 'node:worker_threads';
import { openConverter, type BatchSetup } from './convert.js';
import type { FromThread, ToThread } from './threads.js';

const stopping = new AbortController();
const convert = await openConverter(workerData as BatchSetup, stopping.signal);

parentPort?.on('message', (message: ToThread) => {
  if (message === 'stop') return stopping.abort();
  void convert(message.namesakes).then((outcomes) =>
    parentPort?.postMessage({ id: message.id, outcomes } satisfies FromThread),
  );
});
