import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { photoOr } from '../fixtures.js';
import { abandonedUpload, load, send, timed, transformCall } from '../load.js';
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
  const watcher = new Worker(new URL('../watch-health.js', import.meta.url), {
    workerData: { port, seconds: FLOOD_SECONDS },
  });
  await once(watcher, 'message');
  const watched = once(watcher, 'message');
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
  const [[health]] = await Promise.all([watched, ...outstanding]);
  return { ...counts, p99: health.sort((a, b) => a - b)[Math.floor(0.99 * health.length)] };
}

export async function overload(images) {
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
      row(`A thumbnail beside ${situation}`, `${(await timed(() => send(port, call))).toFixed(0)} ms`);
      drop();
    }
  });
  await withServer(OURS, { ...SETTINGS, SCANLINE_MAX_MEMORY: '256MiB' }, async (server) => {
    const drop = background(server.port, 400, `w=720&${JPEG}`, photo.subarray(0, -1000), false);
    await sleep(4000);
    const wait = await timed(() => send(server.port, call));
    row(
      '400 uploads that stall near their end, under 256 MiB',
      `peak ${server.peakMemory().toFixed(0)} MiB; a thumbnail beside them ${wait.toFixed(0)} ms`,
    );
    drop();
  });
}
