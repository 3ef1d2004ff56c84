import { ours, rgba } from '../seeds.js';

export { mutateAsText as mutate } from '../mutate.js';

export const seeds = await ours(
  rgba,
  ...['pbm', 'pgm&maxval=999', 'ppm', 'pam'].flatMap((format) => [
    `w=9&title=Hi&format=${format}`,
    `w=5&plain&format=${format}`,
  ]),
);
