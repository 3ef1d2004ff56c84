import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { alternate, load, send, transformCall } from '../load.js';
import { fidelity } from '../quality.js';
import { ratio, table } from '../report.js';
import { SAMPLES, withBoth } from '../servers.js';
import { workloadsFor } from '../workloads.js';

/** The formats that a workload's file may first be converted to. */
const SAVERS = {
  webp: (image) => image.webp(),
  'lossless webp': (image) => image.webp({ lossless: true }),
  avif: (image) => image.avif({ effort: 2 }),
};

const WARM_UP_SECONDS = 1;
const SETTINGS = { SCANLINE_SOURCES: `samples=${pathToFileURL(SAMPLES)}` };

async function measure(servers, call, options) {
  const targets = servers.map(({ port }) => ({ port, call }));
  const outputs = [];
  for (const { port } of servers) {
    outputs.push(await send(port, call));
    await load(port, call, 4, WARM_UP_SECONDS);
  }
  const alone = await alternate(targets, 1, options);
  const together = await alternate(targets, 4, options);
  return { outputs, alone, together, memory: servers.map((server) => server.peakMemory()) };
}

export async function throughput(images, options) {
  const row = table(
    'Each cell is ours over the peer, then both figures.',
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
  const thumbnails = [];
  for (const { name, file, query, group, savedAs } of workloadsFor(images).filter(({ name }) =>
    options.only.test(name),
  )) {
    const original = images.read(file);
    const input = savedAs ? await SAVERS[savedAs](sharp(original)).toBuffer() : original;
    const { outputs, alone, together, memory } = await withBoth(SETTINGS, (servers) =>
      measure(servers, transformCall(query, input), options),
    );
    // The two sides' effects differ by design, so there is no one right picture.
    const [ours, peer] =
      group === 'effect' ? [] : await fidelity(input, outputs, query.includes('fit=cover'));
    row(
      name,
      ...['rate', 'latency'].flatMap((figure) =>
        [together, alone].map((results) =>
          ratio(
            results.map((result) => result[figure]),
            1,
          ),
        ),
      ),
      ratio(memory),
      ratio(outputs.map(({ length }) => length / 1000)),
      ours === undefined ? '' : `${(ours - peer).toFixed(2)} (${ours.toFixed(2)} / ${peer.toFixed(2)})`,
    );
    if (group === 'thumbnail') thumbnails.push(together[0].rate / together[1].rate);
  }
  if (thumbnails.length < 2) return;
  const mean = thumbnails.reduce((product, value) => product * value) ** (1 / thumbnails.length);
  console.log(
    `\nGeometric mean of the ${thumbnails.length} JPEG to JPEG resizes, 4 at once: ${mean.toFixed(2)}`,
  );
}
