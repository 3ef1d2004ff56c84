// npm run bench -- [folder] [--suite name]... [--only pattern] [--rounds n] [--seconds s]
//   For the bytes suite: [--set photos|all-photos|graphics] [--chart file.svg]
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import sharp from 'sharp';
import { SAMPLES } from './servers.js';
import { animation } from './suites/animation.js';
import { bun, cost } from './suites/bun.js';
import { bytes } from './suites/bytes.js';
import { cache } from './suites/cache.js';
import { carve } from './suites/carve.js';
import { classes } from './suites/classes.js';
import { folder } from './suites/folder.js';
import { growth } from './suites/growth.js';
import { heic } from './suites/heic.js';
import { latency } from './suites/latency.js';
import { limits } from './suites/limits.js';
import { lossless } from './suites/lossless.js';
import { memory } from './suites/memory.js';
import { overload } from './suites/overload.js';
import { page } from './suites/page.js';
import { throughput } from './suites/throughput.js';
import { imagesIn } from './workloads.js';

const SUITES = {
  throughput,
  bun,
  cost,
  bytes,
  classes,
  page,
  lossless,
  heic,
  animation,
  memory,
  latency,
  cache,
  folder,
  carve,
  limits,
  growth,
  overload,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    suite: { type: 'string', multiple: true, default: Object.keys(SUITES) },
    only: { type: 'string', default: '' },
    set: { type: 'string', default: 'photos' },
    chart: { type: 'string' },
    rounds: { type: 'string', default: '3' },
    seconds: { type: 'string', default: '1.5' },
  },
});
const unknown = values.suite.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) throw new Error(`There is no suite "${unknown}". There are: ${Object.keys(SUITES).join(', ')}.`);

const images = imagesIn(positionals[0] ?? process.env.CORPUS_DIR ?? SAMPLES);
const options = {
  ...values,
  only: new RegExp(values.only, 'i'),
  rounds: Number(values.rounds),
  seconds: Number(values.seconds),
};

sharp.cache(false);
console.log(
  `${availableParallelism()} x ${cpus()[0].model}, Node ${process.version}, sharp ${sharp.versions.sharp}`,
);
for (const name of values.suite) await SUITES[name](images, options);
