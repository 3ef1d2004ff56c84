import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { photoOr } from '../fixtures.js';
import { median, timed } from '../load.js';
import { ratio, table } from '../report.js';
import { OURS } from '../servers.js';
import { JPEG, PHOTO_12MP, PHOTO_6MP } from '../workloads.js';

const COUNT = 200;
const WIDTH = 720;
const PEER = fileURLToPath(new URL('../peer-folder.js', import.meta.url));

export async function folder(images, { rounds }) {
  const row = table(
    `${COUNT} photos to ${WIDTH} wide, from the command's start to its end.`,
    'Over',
    'Photos/s',
  );
  const photos = [
    await photoOr(images, PHOTO_6MP, 2725, 2225),
    await photoOr(images, PHOTO_12MP, 4272, 2848),
  ];
  const root = mkdtempSync(join(tmpdir(), 'scanline-bench-'));
  try {
    const [input, output] = ['in', 'out'].map((name) => join(root, name));
    for (const path of [input, output]) mkdirSync(path);
    for (let index = 0; index < COUNT; index++) writeFileSync(join(input, `${index}.jpg`), photos[index % 2]);
    const ours = [OURS[1], 'transform', `w=${WIDTH}&${JPEG}`, input, '-o', output];
    const node = process.execPath;
    // One thread alone would still have V8 compile and collect on another core.
    const pinned = process.platform === 'linux' ? ['taskset', '-c', '0'] : [];
    const commands = [
      [node, ...ours],
      [...pinned, node, ...ours, '--jobs', '1'],
      [node, PEER, input, output, String(WIDTH)],
    ];
    const times = commands.map(() => []);
    for (let round = 0; round < rounds; round++)
      for (const [index, [program, ...args]] of commands.entries())
        times[index].push(await timed(() => execFileSync(program, args, { stdio: 'pipe' })));
    const [all, one, peer] = times.map((list) => (1000 * COUNT) / median(list));
    row('Our own, on one core', ratio([all, one]));
    row('A script with sharp, on all cores', ratio([all, peer]));
  } finally {
    rmSync(root, { recursive: true });
  }
}
