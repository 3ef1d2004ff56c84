import { pathToFileURL } from 'node:url';
import { alternate, send } from '../load.js';
import { ratio, table } from '../report.js';
import { SAMPLES, withBoth } from '../servers.js';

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
}
