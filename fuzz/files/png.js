import { fixture } from '../fixtures.js';
import { mutateBytes, mutatePng } from '../mutate.js';
import { all, gif, ours, picture, rgba, tagged } from '../seeds.js';

const cgbi = fixture('odd/cgbi.png');

/** CgBI's pixel data is no zlib stream, so it cannot be changed from inside. */
export const mutate = (file, choose) => (file.equals(cgbi) ? mutateBytes : mutatePng)(file, choose);

export const seeds = [
  ...(await all(
    picture(2).png({ progressive: true }),
    picture(4).png({ palette: true, colours: 4 }),
    picture(3).toColourspace('rgb16').png({ adaptiveFiltering: true }),
    tagged().png(),
  )),
  ...(await ours(gif, 'format=png', 'format=png&frame=0&threshold&title=%E7%8C%AB')),
  rgba,
  cgbi,
  fixture('colour/cicp-p3.png'),
];
