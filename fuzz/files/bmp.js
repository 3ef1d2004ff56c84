import { hex, ours, rgba } from '../seeds.js';

const bitmaps = await ours(rgba, 'format=bmp', 'format=bmp&flatten');

/** A 4x2 bitmap with two colours, in runs of 8-bit or 4-bit indices. */
const runs = (bits, compression) =>
  hex(
    `424d 4e000000 00000000 3e000000 28000000 04000000 02000000 0100 ${bits}00 ${compression}000000 10000000 00000000 00000000 02000000 00000000 00000000 ffffff00 0401 0000 0002 0100 0003 010001 00 0001`,
  );

export const seeds = [...bitmaps, runs('08', '01'), runs('04', '02')];
