import { join } from 'node:path';
import sharp from 'sharp';
import { SAMPLES } from './servers.js';

/** A sharp pipeline that gives the sample picture tiled to any size, so that larger means more of the same. */
export async function tiled(width, height) {
  const tile = await sharp(join(SAMPLES, 'sample.jpg'))
    .resize(Math.min(width, 1200), Math.min(height, 800))
    .toBuffer({ resolveWithObject: true });
  const margins = { right: width - tile.info.width, bottom: height - tile.info.height, extendWith: 'repeat' };
  return sharp(tile.data, { limitInputPixels: false }).extend(margins);
}

/** The named photo if the folder has it, and else a made one of that size. */
export async function photoOr(images, name, width, height) {
  return images.has(name) ? images.read(name) : (await tiled(width, height)).jpeg({ quality: 92 }).toBuffer();
}
