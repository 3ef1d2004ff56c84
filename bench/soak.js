// npm run soak [-- requests]: a long mixed load, after which memory must be level and nothing left open. Linux only.
import { mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { abandonedUpload, send, transformCall } from './load.js';
import { OURS, SAMPLES, withServer } from './servers.js';

const TOTAL = Number(process.argv[2] ?? 20_000);
const CLIENTS = 6;
const MAX_GROWTH = 1.1;

const sample = sharp(readFileSync(join(SAMPLES, 'sample.jpg'))).resize(240);
const [jpeg, progressive, png, gif, webp, tiff] = await Promise.all(
  [['jpeg'], ['jpeg', { progressive: true }], ['png'], ['gif'], ['webp'], ['tiff']].map((format) =>
    sample
      .clone()
      .toFormat(...format)
      .toBuffer(),
  ),
);

const GOOD = [
  (n) => transformCall(`w=${40 + (n % 150)}`, jpeg),
  (n) => transformCall(`w=${40 + (n % 90)}&rotate=90&format=png`, progressive),
  () => transformCall('w=80&blur=2&format=jpeg', png),
  () => transformCall('w=60&h=60&fit=cover&gravity=smart', gif),
  () => transformCall('w=50&composite=samples/logo.png,scale=0.3', tiff),
  () => transformCall('w=48&format=webp', jpeg),
  () => transformCall('w=48&format=jpeg', webp),
  () => ({ path: '/v1/info', body: png }),
  (n) => ({ method: 'GET', path: `/v1/image/samples/logo.png?w=${10 + (n % 140)}` }),
];

/** Leaves once part of the body is out. The large result has begun to go to the temporary disk by then. */
const abandon = (port, query, body, afterMs) => sleep(afterMs).then(abandonedUpload(port, query, body));

async function expectRefusal(port, call, expected) {
  const status = await send(port, call).then(
    () => 200,
    (error) => error.status,
  );
  if (status !== expected) throw new Error(`${call.path} gave ${status}, not ${expected}.`);
}

const BAD = [
  (port) => expectRefusal(port, transformCall('w=50', jpeg.subarray(0, 3000)), 422),
  (port) => expectRefusal(port, transformCall('w=50', Buffer.from('<html>'.repeat(999))), 415),
  (port) => expectRefusal(port, transformCall('w=wide', png), 400),
  (port) => abandon(port, 'w=50', png.subarray(0, 9000), 5),
  (port, n) =>
    abandon(
      port,
      n % 500 < 50 ? 'scale=8&format=ppm' : 'scale=2',
      jpeg.subarray(0, -100),
      n % 500 < 50 ? 150 : 5,
    ),
];

/** The files that the server has open, other than sockets and what its threads use to wake. */
function openFiles(pid) {
  return readdirSync(`/proc/${pid}/fd`)
    .map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`))
    .filter((target) => /^\/(?!dev\/)/.test(target));
}

const socketCount = (pid) =>
  readdirSync(`/proc/${pid}/fd`).filter((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`).startsWith('socket:'))
    .length;

const folder = mkdtempSync(join(tmpdir(), 'scanline-soak-'));
const faults = await withServer(
  OURS,
  { TMPDIR: folder, SCANLINE_SOURCES: `samples=${pathToFileURL(SAMPLES)}` },
  async (server) => {
    const { port, pid } = server;
    const [filesBefore, socketsBefore] = [openFiles(pid), socketCount(pid)];
    const quarters = [[], [], [], []];
    let next = 0;
    async function client() {
      for (let n = next++; n < TOTAL; n = next++) {
        if (n % 10 === 9) await BAD[Math.floor(n / 10) % BAD.length](port, n);
        else await send(port, GOOD[n % 10](n));
        if (n % 25 === 0) quarters[Math.floor((4 * n) / TOTAL)].push(server.memory());
      }
    }
    await Promise.all(Array.from({ length: CLIENTS }, client));
    await sleep(1000);
    const means = quarters.map((readings) => readings.reduce((sum, value) => sum + value) / readings.length);
    const metrics = (await send(port, { method: 'GET', path: '/metrics' })).toString();
    console.log(
      `${TOTAL} requests. Mean resident MiB by quarter: ${means.map((mean) => mean.toFixed(0)).join(', ')}.`,
    );
    return [
      ...(means[3] > MAX_GROWTH * means[1] ? ['Memory grew by more than 10%.'] : []),
      ...openFiles(pid)
        .filter((file) => !filesBefore.includes(file))
        .map((file) => `${file} is still open.`),
      // The clients keep their connections alive.
      ...(socketCount(pid) > socketsBefore + CLIENTS ? ['Connections are still open.'] : []),
      ...readdirSync(folder).map((name) => `The temporary file ${name} is left.`),
      ...(metrics.match(/^scanline_(running_jobs|planned_memory_bytes) [1-9].*/gm) ?? []),
    ];
  },
);
rmSync(folder, { recursive: true });
console.log(faults.join('\n') || 'No descriptor, temporary file or job is left.');
process.exitCode = faults.length > 0 ? 1 : 0;
