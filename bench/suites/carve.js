import { randomBytes } from 'node:crypto';
import { photoOr } from '../fixtures.js';
import { send, timed } from '../load.js';
import { table } from '../report.js';
import { OURS, withServer } from '../servers.js';
import { PHOTO_12MP } from '../workloads.js';

const MIB = 2 ** 20;
const BLOCK_BYTES = 16 * MIB;

export async function carve(images) {
  const row = table(
    'Carving a disk image of random bytes with a 12 MP photo in every 16 MiB, over HTTP.',
    'Image',
    'MB/s',
    'Peak MiB',
  );
  const block = randomBytes(BLOCK_BYTES);
  block.set(await photoOr(images, PHOTO_12MP, 4272, 2848), 12_345);
  for (const size of [256, 2048]) {
    await withServer(OURS, {}, async (server) => {
      const body = Array.from({ length: (size * MIB) / BLOCK_BYTES }, () => block);
      let tar;
      const elapsed = await timed(async () => (tar = await send(server.port, { path: '/v1/carve', body })));
      const manifest = tar.subarray(tar.lastIndexOf('manifest.json')).toString();
      if (manifest.match(/"complete": ?true/g)?.length !== body.length)
        throw new Error('The carver missed a photo.');
      row(`${size} MiB`, ((size * MIB) / 1000 / elapsed).toFixed(0), server.peakMemory().toFixed(0));
    });
  }
}
