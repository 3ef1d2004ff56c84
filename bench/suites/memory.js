import { photoOr, tiled } from '../fixtures.js';
import { load, send, transformCall } from '../load.js';
import { ratio, table } from '../report.js';
import { withEach } from '../servers.js';
import { JPEG, PHOTO_20MP } from '../workloads.js';

export async function memory(images) {
  const row = table(
    'Peak memory of a fresh server, in MiB.',
    'Load',
    'Ours over the peer',
    'Our rise',
    "The peer's rise",
  );
  // A WebP has at most 16383 rows.
  for (const [format, usual, options] of [
    ['jpeg', 3000],
    ['png', 3000],
    ['webp', 1600, { effort: 1 }],
  ]) {
    const peaks = [];
    for (const height of [usual, 10 * usual]) {
      const call = transformCall(
        `w=200&format=${format}&q=80`,
        await (await tiled(4000, height)).toFormat(format, options).toBuffer(),
      );
      peaks.push(await withEach(async (server) => (await send(server.port, call)) && server.peakMemory()));
      const rises =
        peaks.length < 2 ? ['', ''] : [0, 1].map((side) => (peaks[1][side] - peaks[0][side]).toFixed(0));
      row(`4000x${height} ${format.toUpperCase()} to 200 wide`, ratio(peaks.at(-1)), ...rises);
    }
  }
  const call = transformCall(`w=720&${JPEG}`, await photoOr(images, PHOTO_20MP, 5470, 3646));
  row(
    '16 uploads of 20 MP at once, for 5 s',
    ratio(await withEach(async (server) => (await load(server.port, call, 16, 5)) && server.peakMemory())),
    '',
    '',
  );
}
