import { fixture } from '../fixtures.js';
import { all, gif, ours, picture, tagged } from '../seeds.js';

export const seeds = [
  ...(await all(
    ...['none', 'lzw', 'deflate', 'packbits', 'jpeg'].map((compression) => picture(3).tiff({ compression })),
  )),
  ...(await all(
    picture(4).tiff({ tile: true, tileWidth: 16, tileHeight: 16, compression: 'lzw', bigtiff: true }),
    picture(1).tiff({ compression: 'ccittfax4', bitdepth: 1 }),
    picture(3).toColourspace('cmyk').tiff({ compression: 'lzw' }),
  )),
  ...(await ours(gif, 'format=tiff&depth=16&w=9')),
  ...(await ours(await tagged().jpeg().toBuffer(), 'format=tiff&metadata=keep&title=Hi')),
  fixture('odd/lab.tif'),
  fixture('odd/cmyk-alpha.tif'),
];
