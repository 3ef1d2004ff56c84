import { ours, tagged } from '../seeds.js';

export const seeds = await ours(
  await tagged().png().toBuffer(),
  'format=jxl&alpha=0.5',
  'format=jxl&metadata=keep',
);
