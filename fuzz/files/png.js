import { fixture } from '../fixtures.js';
import { all, gif, ours, picture, rgba, tagged } from '../seeds.js';

export { mutatePng as mutate } from '../mutate.js';

export const seeds = [
  ...(await all(
    picture(2).png({ progressive: true }),
    picture(4).png({ palette: true, colours: 4 }),
    picture(3).toColourspace('rgb16').png({ adaptiveFiltering: true }),
    tagged().png(),
  )),
  ...(await ours(gif, 'format=png', 'format=png&frame=0&threshold&title=%E7%8C%AB')),
  rgba,
  fixture('odd/cgbi.png'),
  fixture('colour/cicp-p3.png'),
];
