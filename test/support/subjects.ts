import sharp from 'sharp';
import { rgbOf, ssimulacra2 } from '../../bench/looks.js';
import { transformed } from './engine.js';

/** One region of a file, as a browser shows it. */
export async function regionOf(file, region) {
  const { data, ...size } = await rgbOf(file);
  const whole = sharp(data, { raw: { ...size, channels: 3 } });
  return { data: await whole.extract(region).raw().toBuffer(), width: region.width, height: region.height };
}

/** The SSIMULACRA2 of one region of what a query makes of a file. */
export const scoreOfRegion = async (file, query, region) =>
  ssimulacra2(await regionOf(file, region), await regionOf(await transformed(file, query), region));

/** How many points a subject loses when `margin` pixels of a plain `background` surround it. */
export async function lossOnGround(subject, query, background, margin) {
  const { width, height } = await sharp(subject).metadata();
  const sides = { left: margin, right: margin, top: margin, bottom: margin };
  const surrounded = await sharp(subject)
    .extend({ ...sides, background })
    .png({ compressionLevel: 1 })
    .toBuffer();
  const alone = await scoreOfRegion(subject, query, { left: 0, top: 0, width, height });
  return alone - (await scoreOfRegion(surrounded, query, { left: margin, top: margin, width, height }));
}
