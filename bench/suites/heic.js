// sharp reads no HEIC, so the peer is Debian's heif-convert. It cannot resize, and writes the whole picture as a JPEG.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { transform } from '../../dist/index.js';
import { median } from '../load.js';
import { ratio, table } from '../report.js';
import { JPEG } from '../workloads.js';

const PHOTOS = ['arrow.heic', 'pug.heic'];
const WARM_UPS = 2;

async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function heic(images, { only, rounds }) {
  const row = table(
    'A phone photo on one core. More is better.',
    'File',
    'ms of heif-convert over ours to a 720 JPEG',
  );
  const folder = mkdtempSync(join(tmpdir(), 'heic-'));
  try {
    for (const name of PHOTOS.filter((each) => images.has(each) && only.test(each))) {
      const file = images.read(name);
      const peer = ['-c', '0', 'heif-convert', '-q', '80', images.pathOf(name), join(folder, 'out.jpg')];
      const sides = [
        () => execFileSync('taskset', peer, { stdio: 'ignore' }),
        async () => (await transform(file, `w=720&${JPEG}`)).toBuffer(),
      ];
      const times = [[], []];
      for (let round = 0; round < WARM_UPS + 3 * rounds; round++)
        for (const [side, work] of sides.entries()) times[side].push(await millisecondsOf(work));
      row(name, ratio(times.map((all) => median(all.slice(WARM_UPS)))));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
