// The inputs that cost the most memory for their size, alone and together, against a service with little of it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, constants } from 'node:zlib';
import { HEAVY_DRAWINGS } from '../test/support/heavy-drawings.js';
import { abandonedUpload, send, timed, transformCall, watchHealth } from './load.js';
import { table } from './report.js';
import { OURS, withServer } from './servers.js';
import { JPEG } from './workloads.js';

const SECONDS = 10;
const RETRY_MS = 100;
const STALLED_UPLOADS = 400;

/** 400 MB of zeros with Brotli's largest window. After a JPEG's first bytes they are read to their end. */
const brotliBomb = (start) =>
  brotliCompressSync(Buffer.concat([start], 4e8), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 4, [constants.BROTLI_PARAM_LGWIN]: 24 },
  });

/** 2,000 frames of 1280x720, in 8 MB: more than the reader holds in memory. */
function longGif() {
  const screen = Buffer.from('GIF89a\x00\x05\xd0\x02\x80\0\0\0\0\0\xff\xff\xff', 'latin1');
  const image = Buffer.from('\x21\xf9\x04\0\x0a\0\0\0\x2c\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01', 'latin1');
  const padding = Array.from({ length: 16 }, () => Buffer.alloc(256, 255));
  const frame = Buffer.concat([image, ...padding, Buffer.of(0)]);
  return Buffer.concat([screen, ...Array.from({ length: 2000 }, () => frame), Buffer.from(';')]);
}

/** A load whose clients each send one call after another until `end`, and count the statuses. */
const repeating = (clients, callFor) => (port, end, counts) =>
  Promise.all(
    Array.from({ length: clients }, async (_, client) => {
      for (let turn = client; performance.now() < end; turn += clients + 1) {
        const status = await send(port, { ...callFor(turn), keep: false }).then(
          () => 200,
          (error) => error.status ?? error.code,
        );
        counts[status] = (counts[status] ?? 0) + 1;
        if (status === 503) await sleep(RETRY_MS);
      }
    }),
  );

function loadsFor(photo) {
  const svgs = Object.values(HEAVY_DRAWINGS);
  const gif = longGif();
  return {
    SVGs: repeating(8, (turn) => transformCall('format=png', svgs[turn % svgs.length])),
    'Brotli bodies': repeating(30, (turn) => ({ method: 'GET', path: `/v1/image/bombs/${turn}?w=50` })),
    'long GIFs': repeating(4, () => transformCall('w=640', gif)),
    async 'stalled uploads'(port, end) {
      const drops = [];
      // Half come at once, and the others one by one, to push them out.
      while (drops.length < STALLED_UPLOADS) {
        drops.push(abandonedUpload(port, `w=720&${JPEG}`, photo.subarray(0, -1000)));
        if (drops.length > STALLED_UPLOADS / 2) await sleep((1000 * SECONDS) / STALLED_UPLOADS);
      }
      await sleep(Math.max(end - performance.now(), 0));
      for (const drop of drops) drop();
    },
  };
}

const subsetsOf = (items) =>
  items.reduce((sets, item) => [...sets, ...sets.map((set) => [...set, item])], [[]]).slice(1);

export async function hostileMixes(photo, { only }) {
  const row = table(
    `Hostile input for ${SECONDS} s, with MAX_MEMORY at 256 MiB.`,
    ...['Mix', 'Peak MiB', '/healthz p99 ms', 'Answers', 'A thumbnail afterwards, ms'],
  );
  const bombs = [Buffer.of(0), photo.subarray(0, 2)].map(brotliBomb);
  const source = createServer(({ url }, response) =>
    response.setHeader('content-encoding', 'br').end(bombs[Number(url.slice(1)) % bombs.length]),
  );
  await once(source.listen(0, '127.0.0.1'), 'listening');
  const settings = {
    SCANLINE_MAX_MEMORY: '256MiB',
    SCANLINE_LOG_LEVEL: 'silent',
    SCANLINE_SOURCES: `bombs=http://127.0.0.1:${source.address().port}/`,
  };
  const loads = loadsFor(photo);
  for (const names of subsetsOf(Object.keys(loads)).filter((set) => only.test(set.join(', '))))
    await withServer(OURS, settings, async ({ port, peakMemory }) => {
      const health = await watchHealth(port, SECONDS);
      const [end, counts] = [performance.now() + 1000 * SECONDS, {}];
      const [p99] = await Promise.all([health.p99, ...names.map((name) => loads[name](port, end, counts))]);
      const wait = await timed(() => send(port, transformCall(`w=720&${JPEG}`, photo)));
      const answers = Object.entries(counts).map(([status, count]) => `${count} x ${status}`);
      row(names.join(', '), peakMemory().toFixed(0), p99.toFixed(0), answers.join(', '), wait.toFixed(0));
    });
  source.close();
  source.closeAllConnections();
}
