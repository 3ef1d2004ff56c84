import sharp from 'sharp';
import { transform } from '../../dist/index.js';
import { photoOr } from '../fixtures.js';
import { timed } from '../load.js';
import { fidelity } from '../quality.js';
import { table } from '../report.js';
import { PHOTO_6MP } from '../workloads.js';

/** What the default effort for AVIF is chosen from. */
export async function effort(images) {
  const row = table(
    'AVIF at quality 50, from the 6 MP photo at 720 wide, in one thread.',
    'effort',
    'ms',
    'kB',
    'PSNR dB',
  );
  const input = await sharp(await photoOr(images, PHOTO_6MP, 2725, 2225))
    .resize(720)
    .png()
    .toBuffer();
  const encode = async (level) => (await transform(input, { format: 'avif', effort: level })).toBuffer();
  for (let level = 0; level <= 6; level++) {
    const output = await encode(level);
    const [psnr] = await fidelity(input, [output], false);
    row(
      level,
      (await timed(() => encode(level))).toFixed(0),
      (output.length / 1000).toFixed(1),
      psnr.toFixed(2),
    );
  }
}
