import { all, animation, picture, tagged } from '../seeds.js';

export { mutateRiff as mutate } from '../mutate.js';

export const seeds = await all(
  picture(4).webp(),
  picture(3).webp({ lossless: true }),
  tagged().webp(),
  animation().webp(),
);
