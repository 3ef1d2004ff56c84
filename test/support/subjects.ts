import sharp from 'sharp';
import { rgbOf, ssimulacra2 } from '../../bench/looks.js';
import { transformed } from './engine.js';

/** The SSIMULACRA2 of one region of what a query makes of a file. */
export async function scoreOfRegion(file, query, region) {
  const [original, result] = await Promise.all(
    [file, await transformed(file, query)].map(async (whole) =>
      rgbOf(await sharp(whole).extract(region).png().toBuffer()),
    ),
  );
  return ssimulacra2(original, result);
}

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
