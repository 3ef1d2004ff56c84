// node bench/one-job.js file query: runs the engine once in this process, and prints what that cost as JSON.
import { createReadStream } from 'node:fs';
import { drain, parseQuery, runTransform } from '../dist/internals.js';
import { memoryOf } from './servers.js';

const [file, query] = process.argv.slice(2);
const { recipe } = parseQuery(query);
const [memoryBefore, cpuBefore] = [memoryOf(process.pid, 'VmRSS'), process.cpuUsage()];
let planned = 0;
const admit = async (bytes) => void (planned = Math.max(planned, bytes / 2 ** 20));
await drain((await runTransform({ recipe, input: createReadStream(file) }, { admit })).body);
const { user, system } = process.cpuUsage(cpuBefore);
console.log(
  JSON.stringify({
    microseconds: user + system,
    planned,
    rise: memoryOf(process.pid, 'VmHWM') - memoryBefore,
  }),
);
