import sharp from 'sharp';
import { all, animation, gif, picture, tagged } from '../seeds.js';

export { mutateRiff as mutate } from '../mutate.js';

/** Smooth on one side and a few colours at random on the other, for the transforms, the cache and several groups. */
function mixed(channels) {
  const [width, height] = [48, 40];
  const data = Buffer.from(
    Array.from({ length: width * height * channels }, (_, at) => {
      const pixel = Math.floor(at / channels);
      const [x, y, channel] = [pixel % width, Math.floor(pixel / width), at % channels];
      return x < 24 ? x * (channel + 2) + 3 * y + ((x * y) % 3) : ((pixel * pixel) % 37) * (5 + 14 * channel);
    }),
  );
  return sharp(data, { raw: { width, height, channels } });
}

export const seeds = await all(
  picture(3).webp({ quality: 20 }),
  mixed(3).webp({ quality: 90 }),
  picture(4).webp(),
  mixed(4).webp({ quality: 5, alphaQuality: 20 }),
  picture(3).webp({ lossless: true }),
  mixed(4).webp({ lossless: true }),
  sharp(gif).webp({ lossless: true }),
  tagged().webp(),
  animation().webp(),
  animation().webp({ lossless: true }),
);
