import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { photoOr } from '../fixtures.js';
import { alternate, send } from '../load.js';
import { ratio, table } from '../report.js';
import { OURS, SAMPLES, withBoth, withServer } from '../servers.js';
import { PHOTO_6MP } from '../workloads.js';

export async function cache(images, options) {
  const row = table(
    'A memory-cache hit over a bare Fastify route that sends the same bytes, 16 at once.',
    'Result',
    'Requests/s',
  );
  await withBoth({ SCANLINE_SOURCES: `samples=${pathToFileURL(SAMPLES)}` }, async ([ours, peer]) => {
    const hit = { method: 'GET', path: '/v1/image/samples/sample.jpg?w=400' };
    const body = await send(ours.port, hit);
    await send(peer.port, { method: 'PUT', path: '/bare', body });
    const targets = [
      { port: ours.port, call: hit },
      { port: peer.port, call: { method: 'GET', path: '/bare' } },
    ];
    await alternate(targets, 16, { rounds: 1, seconds: 1 });
    row(
      `${Math.round(body.length / 1000)} kB JPEG`,
      ratio((await alternate(targets, 16, options)).map(({ rate }) => rate)),
    );
  });
  await dialect(images, options);
}

async function dialect(images, options) {
  const row = table('A 6 MP JPEG from a folder, not cached.', 'Thumbnail', 'Requests/s');
  const folder = mkdtempSync(join(tmpdir(), 'scanline-bench-'));
  writeFileSync(join(folder, 'a.jpg'), await photoOr(images, PHOTO_6MP, 2725, 2225));
  const settings = {
    SCANLINE_SOURCES: `photos=${pathToFileURL(folder)}`,
    SCANLINE_CACHE: 'off',
    SCANLINE_DIALECTS: 'imgproxy',
  };
  // imgproxy keeps credits by default. Identical requests at once would share one job.
  const paths = [
    '/insecure/rs:fill:300:200/plain/photos/a.jpg',
    '/v1/image/photos/a.jpg?w=300&h=200&fit=cover&metadata=copyright',
  ];
  await withServer(OURS, settings, async ({ port }) => {
    const targets = paths.map((path) => ({ port, call: { method: 'GET', path } }));
    await alternate(targets, 1, { rounds: 1, seconds: 1 });
    row(
      "By imgproxy's URL over ours, one at a time",
      ratio((await alternate(targets, 1, options)).map(({ rate }) => rate)),
    );
  }).finally(() => rmSync(folder, { recursive: true }));
}
