import { setTimeout as sleep } from 'node:timers/promises';
import { photoOr } from '../fixtures.js';
import { hostileMixes } from '../hostile-mixes.js';
import { abandonedUpload, load, median, send, timed, transformCall, watchHealth } from '../load.js';
import { table } from '../report.js';
import { OURS, withServer } from '../servers.js';
import { JPEG, PHOTO_6MP } from '../workloads.js';

const SETTINGS = { SCANLINE_MAX_MEMORY: '512MiB', SCANLINE_LOG_LEVEL: 'silent' };
const FLOOD_SECONDS = 5;
const MAX_OUTSTANDING = 2000;

function background(port, count, ...upload) {
  const drops = Array.from({ length: count }, () => abandonedUpload(port, ...upload));
  return () => drops.forEach((drop) => drop());
}

/** Sends `rate` requests a second whatever comes back, and asks /healthz meanwhile. */
async function flood(port, call, rate) {
  const right = await send(port, call);
  const counts = { right: 0, refused: 0, wrong: 0 };
  const outstanding = new Set();
  const health = await watchHealth(port, FLOOD_SECONDS);
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  for (let sent = 0; elapsed() < FLOOD_SECONDS; await sleep(1)) {
    for (; sent < rate * elapsed() && outstanding.size < MAX_OUTSTANDING; sent++) {
      const outcome = send(port, call)
        .then(
          (data) => (data.equals(right) ? 'right' : 'wrong'),
          ({ status, headers, message }) =>
            status === 503 && headers['retry-after'] ? 'refused' : (console.error(message) ?? 'wrong'),
        )
        .then((name) => {
          counts[name]++;
          outstanding.delete(outcome);
        });
      outstanding.add(outcome);
    }
  }
  const [p99] = await Promise.all([health.p99, ...outstanding]);
  return { ...counts, p99 };
}

export async function overload(images, options) {
  const row = table('Under pressure, with MAX_MEMORY at 512 MiB.', 'Situation', 'Result');
  const photo = await photoOr(images, PHOTO_6MP, 2725, 2225);
  const call = transformCall(`w=720&${JPEG}`, photo);
  await withServer(OURS, SETTINGS, async (server) => {
    const { port } = server;
    // The sender shares the CPUs, and reaches ten times the capacity only for the slower job.
    for (const [name, job] of [
      ['JPEG', call],
      ['WebP', transformCall('w=720&format=webp', photo)],
    ]) {
      await load(port, job, 4, 1);
      const { rate } = await load(port, job, 4, 2);
      server.resetPeak();
      const { right, refused, wrong, p99 } = await flood(port, job, 10 * rate);
      row(
        `${name} thumbnails: capacity ${Math.round(rate)} a second, ${Math.round((right + refused + wrong) / FLOOD_SECONDS)} a second sent`,
        `${right} right, ${refused} refused with Retry-After, ${wrong} other; /healthz p99 ${p99.toFixed(0)} ms; peak ${server.peakMemory().toFixed(0)} MiB`,
      );
    }

    for (const [situation, begin] of [
      [
        '100 stalled uploads',
        () => background(port, 100, `w=720&${JPEG}`, photo.subarray(0, 100_000), false),
      ],
      ['8 slow AVIF encodes', () => background(port, 8, 'w=600&format=avif&effort=10', photo, true)],
    ]) {
      const drop = begin();
      await sleep(1000);
      const times = [];
      while (times.length < 5) times.push(await timed(() => send(port, call)));
      row(`A thumbnail beside ${situation}`, `${median(times).toFixed(0)} ms`);
      drop();
    }
  });
  await hostileMixes(photo, options);
}
