import { all, gif, ours, picture } from '../seeds.js';

export const seeds = [
  gif,
  ...(await all(picture(3).gif({ progressive: true }))),
  ...(await ours(gif, 'comment=Hi&w=12')),
];
