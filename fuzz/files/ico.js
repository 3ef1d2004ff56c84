import { HEIGHT, hex, ours, rgba } from '../seeds.js';

function icon(entry) {
  const head = hex('0000 0100 0100 1512 0000 0100 2000 00000000 16000000');
  head.writeUInt32LE(entry.length, 14);
  return Buffer.concat([head, entry]);
}

const [bitmap] = await ours(rgba, 'format=bmp&flatten');
const iconBitmap = Buffer.concat([bitmap.subarray(14), Buffer.alloc(4 * HEIGHT)]);
iconBitmap.writeInt32LE(2 * HEIGHT, 8);

export const seeds = [icon(rgba), icon(iconBitmap)];
