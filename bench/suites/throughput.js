import { pathToFileURL } from 'node:url';
import { alternate, load, send, transformCall } from '../load.js';
import { fidelity } from '../quality.js';
import { ratio, table } from '../report.js';
import { SAMPLES, withBoth } from '../servers.js';
import { workloadsFor } from '../workloads.js';

const WARM_UP_SECONDS = 1;
const WITH_SAMPLES = { SCANLINE_SOURCES: `samples=${pathToFileURL(SAMPLES)}` };

async function measure(servers, calls, options) {
  const targets = servers.map(({ port }, side) => ({ port, call: calls[side] }));
  const outputs = [];
  for (const { port, call } of targets) {
    outputs.push(await send(port, call));
    await load(port, call, 4, WARM_UP_SECONDS);
  }
  const alone = await alternate(targets, 1, options);
  const together = await alternate(targets, 4, options);
  return { outputs, alone, together, memory: servers.map((server) => server.peakMemory()) };
}

function scoreCell([ours, peer]) {
  if (ours === Infinity && peer === Infinity) return 'both exact';
  return `${(ours - peer).toFixed(2)} (${ours.toFixed(2)} / ${peer.toFixed(2)})`;
}

function summarise(what, results) {
  if (results.length < 2) return;
  const mean = Math.exp(results.reduce((sum, { gain }) => sum + Math.log(gain), 0) / results.length);
  const [worst] = results.toSorted((a, b) => a.gain - b.gain);
  console.log(
    `\nOver ${what} (${results.length}), 4 at once: geometric mean ${mean.toFixed(2)}, worst ${worst.gain.toFixed(2)} (${worst.name}).`,
  );
}

export async function throughput(images, options) {
  const row = table(
    'Each cell is ours over the peer, then both figures. More is better for requests and PSNR, and less for the rest.',
    ...[
      'Workload',
      'Requests/s, 4 at once',
      'Requests/s, 1',
      'Latency ms, 4',
      'Latency ms, 1',
      'Peak MiB',
      'Output kB',
      'PSNR dB, difference',
    ],
  );
  const results = [];
  for (const workload of workloadsFor(images).filter(({ name }) => options.only.test(name))) {
    const { name, queries, thumbnail, unscored } = workload;
    const input = await workload.input();
    const calls = queries.map((query) => transformCall(query, input));
    const settings = queries[0].includes('samples/') ? WITH_SAMPLES : {};
    const { outputs, alone, together, memory } = await withBoth(settings, (servers) =>
      measure(servers, calls, options),
    );
    row(
      name,
      ...['rate', 'latency'].flatMap((figure) =>
        [together, alone].map((sides) =>
          ratio(
            sides.map((side) => side[figure]),
            1,
          ),
        ),
      ),
      ratio(memory),
      ratio(outputs.map(({ length }) => length / 1000)),
      unscored ? '' : scoreCell(await fidelity(input, outputs, queries[0].includes('fit=cover'))),
    );
    results.push({ name, thumbnail, gain: together[0].rate / together[1].rate });
  }
  summarise('all workloads', results);
  summarise(
    'the JPEG to JPEG resizes',
    results.filter(({ thumbnail }) => thumbnail),
  );
}
