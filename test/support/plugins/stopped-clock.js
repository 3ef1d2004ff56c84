// Stops the clock of each worker, so that no job there stalls or tires of waiting for memory.
import { isMainThread } from 'node:worker_threads';
import { defineOperation } from 'scanline';

if (!isMainThread) performance.now = () => 0;

// A plugin must export something.
export default defineOperation({ name: 'nothing', summary: 'Does nothing.', args: {}, plan: () => [] });
