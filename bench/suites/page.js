import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { send, transformCall } from '../load.js';
import { table } from '../report.js';
import { OURS, withServer } from '../servers.js';

const CLIENTS = {
  'A current browser': 'image/avif,image/webp,*/*',
  'WebP only': 'image/webp,*/*',
  Others: '*/*',
};

const fixture = (name) => new URL(`../../test/fixtures/bytes/${name}`, import.meta.url);

/** Name, file, and the width that the page shows it at, if that is not its own. */
const imagesOfPage = (folder) => [
  ['Hero photo, from a camera', join(folder, 'photos/iphone6-8mp-420.jpg'), 1600],
  ['Photo in a PNG', join(folder, 'photos/kodim23.png')],
  ['Thumbnail', join(folder, 'camera/DSCN0010.jpg'), 320],
  ['JPEG that is small already', fixture('q45.jpg')],
  ['Screenshot', join(folder, 'photos/screenshot-terminal.png')],
  ['Chart', fixture('chart.png')],
  ['Screen recording, GIF', fixture('screen.gif')],
  ['Cartoon, GIF', fixture('toon.gif'), 250],
];

/** What a typical page's images weigh before and after `format=auto`. */
export async function page(images) {
  const row = table('kB, and the format that was chosen.', 'Image', 'Original', ...Object.keys(CLIENTS));
  const kilobytes = (bytes) => (bytes / 1000).toFixed(1);
  await withServer(OURS, {}, async ({ port }) => {
    let totals = [];
    for (const [name, path, width] of imagesOfPage(images.folder)) {
      const files = [readFileSync(path)];
      const call = transformCall(`format=auto${width ? `&w=${width}` : ''}`, files[0]);
      for (const accept of Object.values(CLIENTS))
        files.push(await send(port, { ...call, headers: { accept } }));
      const cells = [];
      for (const body of files)
        cells.push(
          `${kilobytes(body.length)} ${JSON.parse(await send(port, { path: '/v1/info', body })).format}`,
        );
      row(width ? `${name}, to ${width} wide` : name, ...cells);
      totals = files.map(({ length }, index) => length + (totals[index] ?? 0));
    }
    row('All', ...totals.map(kilobytes));
  });
}
