// Everyday jobs against the fastest native peer, and what a request costs apart from its pixels.
import { BUN_VERSION, bunPeer } from '../bun.js';
import { alternate, load, send, transformCall } from '../load.js';
import { geometricMean } from '../looks.js';
import { fidelity } from '../quality.js';
import { ratio, table } from '../report.js';
import { OURS, withServer } from '../servers.js';
import { everydayJobsFor, tinyJobFor } from '../workloads.js';

/** V8 compiles the kernels within a second or two, but the code around them only after thousands of requests. */
const WARM_UP_SECONDS = 2;
const COST_WARM_UP_SECONDS = 15;
const AT_ONCE = 4;

/** Bun would report a crash to its makers. */
const withBun = (work) =>
  withServer(OURS, {}, (ours) => withServer(bunPeer(), { DO_NOT_TRACK: '1' }, (bun) => work([ours, bun])));

async function measure(servers, call, options) {
  const outputs = [];
  for (const { port } of servers) {
    outputs.push(await send(port, call));
    await load(port, call, AT_ONCE, WARM_UP_SECONDS);
  }
  const results = await alternate(
    servers.map(({ port }) => ({ port, call })),
    AT_ONCE,
    options,
  );
  return {
    outputs,
    rates: results.map(({ rate }) => rate),
    memory: servers.map((server) => server.peakMemory()),
  };
}

export async function bun(images, options) {
  const row = table(
    `Each cell is ours over that of Bun ${BUN_VERSION}, then both figures.`,
    ...['Workload', 'Requests/s, 4 at once', 'Peak MiB', 'Output kB', 'PSNR, dB more'],
  );
  const gains = [];
  for (const { name, queries, input } of everydayJobsFor(images).filter(({ name }) =>
    options.only.test(name),
  )) {
    const file = await input();
    const { outputs, rates, memory } = await withBun((servers) =>
      measure(servers, transformCall(queries[0], file), options),
    );
    const [ours, theirs] = await fidelity(file, outputs, false);
    row(
      name,
      ratio(rates, 1),
      ratio(memory),
      ratio(outputs.map(({ length }) => length / 1000)),
      (ours - theirs).toFixed(2),
    );
    gains.push(rates[0] / rates[1]);
  }
  if (gains.length > 1)
    console.log(
      `\nGeometric mean ${geometricMean(gains).toFixed(2)}, worst ${Math.min(...gains).toFixed(2)}.`,
    );
}

/** The ms of CPU that one request takes in the whole process, and in its main thread. */
async function costOf({ port, cpuTime }, call, { rounds, seconds }) {
  await load(port, call, AT_ONCE, COST_WARM_UP_SECONDS);
  const before = cpuTime();
  const { count } = await load(port, call, AT_ONCE, rounds * seconds);
  const after = cpuTime();
  return { all: (after.all - before.all) / count, main: (after.main - before.main) / count };
}

export async function cost(images, options) {
  const row = table(
    'The CPU that a request takes, 4 at once. With enough cores, the main thread is full at the rate in the last column.',
    ...['Workload', 'Our ms', "Bun's ms", 'Our main thread, ms', 'Requests/s that fill it'],
  );
  const jobs = [...tinyJobFor(images), ...everydayJobsFor(images).filter(({ thumbnail }) => thumbnail)];
  for (const { name, queries, input } of jobs.filter(({ name }) => options.only.test(name))) {
    const call = transformCall(queries[0], await input());
    const [ours, theirs] = await withBun(async (servers) => [
      await costOf(servers[0], call, options),
      await costOf(servers[1], call, options),
    ]);
    row(name, ...[ours.all, theirs.all, ours.main].map((ms) => ms.toFixed(2)), Math.round(1000 / ours.main));
  }
}
