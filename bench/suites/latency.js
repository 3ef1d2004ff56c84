import { setTimeout as sleep } from 'node:timers/promises';
import { photoOr } from '../fixtures.js';
import { alternate, load, median, send, transformCall } from '../load.js';
import { ratio, table } from '../report.js';
import { OURS, withBoth, withEach, withServer } from '../servers.js';
import { JPEG, PHOTO_12MP, PHOTO_6MP } from '../workloads.js';

const QUERY = `w=720&${JPEG}`;
const LINK_BYTES_PER_MS = 50e6 / 8 / 1000;
const PACKET_BYTES = 16_384;
const REPEATS = 7;
const IDLE_MS = 2000;

/** Milliseconds from the last byte of a paced upload to the last byte of the response. */
async function afterUpload(port, photo) {
  let lastByteAt;
  async function* paced() {
    const start = performance.now();
    for (let sent = 0; sent < photo.length; sent += PACKET_BYTES) {
      await sleep(Math.max(0, start + sent / LINK_BYTES_PER_MS - performance.now()));
      lastByteAt = performance.now();
      yield photo.subarray(sent, sent + PACKET_BYTES);
    }
  }
  await send(port, transformCall(QUERY, paced()));
  return performance.now() - lastByteAt;
}

async function medians(measure) {
  const pairs = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) pairs.push(await measure());
  return [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
}

export async function latency(images, options) {
  const row = table('Ours over the peer, unless the row says otherwise.', 'Measure', 'Ratio');
  const large = await photoOr(images, PHOTO_12MP, 4272, 2848);
  const call = transformCall(QUERY, await photoOr(images, PHOTO_6MP, 2725, 2225));

  const tails = await withBoth({}, async ([ours, peer]) => {
    for (const { port } of [ours, peer]) await load(port, transformCall(QUERY, large), 4, 1);
    return medians(async () => [await afterUpload(ours.port, large), await afterUpload(peer.port, large)]);
  });
  row('ms from the last byte of a 12 MP upload at 50 Mbit/s to the last byte out', ratio(tails, 1));

  const cold = await medians(() =>
    withEach(async ({ port, startedAt }) => (await send(port, call)) && performance.now() - startedAt),
  );
  row('ms from starting the process to the first image', ratio(cold));

  const idle = await medians(() => withEach(async (server) => (await sleep(IDLE_MS)) ?? server.memory()));
  row('MiB when idle', ratio(idle, 1));

  const rates = await withServer(OURS, { SCANLINE_WORKERS: '2' }, (two) =>
    withServer(OURS, { SCANLINE_WORKERS: '1' }, (one) =>
      alternate(
        [two, one].map(({ port }) => ({ port, call })),
        4,
        options,
      ),
    ),
  );
  row(
    'Requests/s with two workers over one',
    ratio(
      rates.map(({ rate }) => rate),
      1,
    ),
  );
}
